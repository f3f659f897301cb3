// A chart's data as tidy CSV and its picture as PNG, each with what is needed to repeat it.

function save(name, blob) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

function saveText(name, text) {
  // Excel takes text for UTF-8 only if it is marked.
  save(name, new Blob([/[^\0-\x7f]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" }));
}

function cell(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? String(value) : "";
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function* observations(chart) {
  for (const s of chart.series.filter((s) => s.kind !== "label" && s.data !== false)) {
    const ys = s.values ?? s.y;
    const [lows, highs] = s.values ? [] : [s.low, s.high];
    for (const [i, x] of s.x.entries()) {
      if (x !== null) yield [s.name, x, ys?.[i], lows?.[i], highs?.[i], null];
    }
  }
  const grid = chart.grid;
  for (const [i, value] of grid?.values.entries() ?? []) {
    const x = grid.x + (i % grid.shape[1]) * grid.step;
    const y = grid.y + Math.floor(i / grid.shape[1]) * (grid.rise ?? grid.step);
    const row = [grid.name, +x.toFixed(6), +y.toFixed(6), null, null, +value.toPrecision(7)];
    if (!Number.isNaN(value)) yield row;
  }
}

function provenance(chart) {
  const shown = chart.figure.dataset.live && { generation: chart.generation };
  return { ...chart.content.about, ...shown };
}

function saveData(chart) {
  const about = provenance(chart);
  const { x, y } = chart.content;
  const header = ["series", x.label, y.label, "low", "high", "value", ...Object.keys(about)];
  const rows = [...observations(chart)].map((row) => [...row, ...Object.values(about)]);
  const used = header.map((_, k) => k < 3 || k > 5 || rows.some((row) => row[k] != null));
  const line = (row) => `${row.filter((_, k) => used[k]).map(cell).join(",")}\n`;
  saveText(`${chart.name}.csv`, [header, ...rows].map(line).join(""));
}

function savePicture(chart) {
  const plot = chart.view.export().canvas;
  const scale = plot.width / chart.view.bbox.width;
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d");
  const about = Object.entries(provenance(chart)).map(([key, value]) => [`${key} = ${value}`]);
  const title = chart.figure.querySelector("h2").textContent.replace(/: click.*/, "");
  // The first pass only measures how many lines the words need.
  for (let pass = 0; pass < 2; pass++) {
    pen.fillStyle = colour("card");
    pen.fillRect(0, 0, canvas.width, canvas.height);
    let top = 0;
    const write = (entries, size) => {
      pen.font = `${size * scale}px system-ui, sans-serif`;
      let left = Infinity;
      for (const [text, sign = "", ink = "ink"] of entries) {
        const width = pen.measureText(`${sign} ${text}  `).width;
        if (left + width > plot.width) [left, top] = [8 * scale, top + 1.5 * size * scale];
        pen.fillStyle = colour(ink);
        pen.fillText(sign, left, top);
        pen.fillStyle = colour("ink");
        pen.fillText(text, left + (sign ? pen.measureText(`${sign} `).width : 0), top);
        left += width;
      }
    };
    write([[title]], 15);
    write(chart.keys, 12);
    pen.drawImage(plot, 0, (top += 6 * scale));
    top += plot.height;
    write(about, 10);
    if (!pass) Object.assign(canvas, { width: plot.width, height: top + 8 * scale });
  }
  canvas.toBlob((blob) => save(`${chart.name}.png`, blob));
}
