// The link to what is showing, the code that embeds it, and the choice of what that is.

// The last attribute keeps Pandoc and Quarto from trying to embed the page.
const FRAME = 'width="960" height="540" title="Front Explorer" allow="fullscreen" data-external="1"';

function checkbox(name, value, words, chosen) {
  const label = Object.assign(document.createElement("label"), { className: "switch" });
  const checked = chosen.split(",").includes(value);
  label.append(Object.assign(document.createElement("input"), { type: "checkbox", name, value, checked }), words);
  return label;
}

/** A chart's title, without the tally of its runs. */
const titleOf = (figure) => figure.querySelector(".enlarge").ariaLabel.replace("Enlarge ", "");

export function openShare(page) {
  const [popup, { stage, values }] = [page.root.querySelector("#share"), page];
  const choices = {
    show: stage.inView("figure:not([data-chart=readings])").map((figure) => [figure.dataset.chart, titleOf(figure)]),
    controls: stage
      .inView("[data-control]")
      .map(({ dataset }) => [dataset.control, dataset.control.replace("pace", "speed")]),
  };
  for (const group of popup.querySelectorAll("fieldset")) {
    const name = group.dataset.group;
    group.replaceChildren(group.firstChild, ...choices[name].map((each) => checkbox(name, ...each, values[name])));
    group.hidden = !choices[name].length;
  }
  popup.querySelector(".address").hidden = !page.isWhole;
  popup.hidden = false;
}

/** In a classroom, it has the address at which the students join. */
export function setLink(root, query) {
  const link = `${root.querySelector("#share").dataset.address || location.href.split(/[?#]/)[0]}?${query}`;
  const source = link.replaceAll("&", "&amp;").replaceAll('"', "%22");
  root.querySelector("[data-html=link]").textContent = link;
  root.querySelector("[data-html=iframe]").textContent = `<iframe src="${source}" ${FRAME}></iframe>`;
}
