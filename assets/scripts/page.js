// The browser's side of explorer/dashboard/session.py: one request at a time, and only when seen.

// Nine digits and their commas overflow the box.
const headcount = (n) => (n < 1e8 ? n.toLocaleString("en") : n.toExponential().replace("+", ""));

const EAGER_MS = 80; // Between requests while a control is moving.
const SILENCE_MS = 10000;
const ADDRESS_MS = 350; // Between changes of the address. Safari throws at 100 in 30 s.

/** The value of a slider, which on a logarithmic one has two digits. */
function sliderValue(slider) {
  if (!("log" in slider.dataset)) return slider.value;
  const value = Number((10 ** slider.value).toPrecision(2));
  return String(Math.min(Math.max(value, slider.dataset.low), slider.dataset.high));
}

class Page {
  constructor(root, send) {
    Object.assign(this, { root, send, events: new Map(), charts: {}, asked: 0, theme: "auto" });
    this.repaint();
    document.addEventListener("visibilitychange", () => this.ask());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
    for (const type of ["click", "input", "change", "submit", "keydown"]) {
      root.addEventListener(type, (event) => this[`on_${type}`](event));
    }
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.dismiss());
    this.ask();
  }

  all(selector) {
    return this.root.querySelectorAll(selector);
  }

  ask() {
    if (this.waiting || this.lost || document.hidden) return;
    clearTimeout(this.timer);
    this.waiting = setTimeout(() => this.offline(), SILENCE_MS);
    this.asked = performance.now();
    const { shown = 0, queue = [] } = this.player ?? {};
    this.send({ fresh: !this.player, events: [...this.events], shown, queued: queue.length });
    this.events.clear();
  }

  askIn(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.ask(), this.asked + delay - performance.now());
  }

  /** Tell the server. While a request is under way, only each control's last value is kept. */
  tell(name, value) {
    this.events.delete(name);
    this.events.set(name, value);
    this.askIn(this.eager ? EAGER_MS : 0);
  }

  offline(lost = false) {
    this.lost ||= lost;
    const place = this.root.querySelector("[data-offline]") ?? this.root.querySelector(".splash");
    const cause = this.lost ? "The connection to the server was lost." : "The server is not answering.";
    place.innerHTML = `<div class="notice error"><span>${cause} Reloading brings back this view.</span>
      <button data-local="reload">Reload</button></div>`;
  }

  receive(message) {
    clearTimeout(this.waiting);
    this.waiting = null;
    if (message.starting) {
      this.root.querySelector(".notice").textContent = message.starting !== true ? message.starting
        : "Compiling the simulation for this computer. The first start takes about ten seconds; later ones use the cache.";
      return this.askIn(message.starting === true ? 200 : SILENCE_MS);
    }
    this.eager = this.events.size > 0;
    this.askIn(this.eager ? EAGER_MS : message.interval);
    if (message.page) this.build(message.page);
    this.root.querySelector("[data-offline]").replaceChildren();
    this.update(message);
    // Results are dimmed from the moment a slider moves until the server has caught up.
    if (!this.events.size) this.root.classList.remove("stale");
  }

  build(markup) {
    this.root.innerHTML = markup;
    const tap = (name, x, y) => {
      if (["front", "surf", "phase"].includes(name)) this.tell(`tap-${name}`, `${x} ${y}`);
    };
    for (const figure of this.all("figure")) this.charts[figure.dataset.chart] = new Chart(figure, tap);
    this.player = new Player(this.root, this.charts);
  }

  update({ visible = {}, html = {}, values = {}, charts = {}, batch, query, file, ...rest }) {
    Object.assign(blanks, rest.blanks);
    for (const [name, shown] of Object.entries(visible)) {
      for (const element of this.all(`[data-visible="${name}"]`)) element.hidden = !shown;
    }
    for (const [name, markup] of Object.entries(html)) {
      for (const element of this.all(`[data-html="${name}"]`)) element.innerHTML = markup;
    }
    for (const [name, value] of Object.entries(values)) {
      if (!this.events.has(name)) this.setValue(name, value);
    }
    const drawn = Object.entries(charts).map(([name, content]) => this.charts[name].show(content));
    if (batch) this.player.receive(batch);
    if (drawn.length || values.tab) Promise.all(drawn).then(() => this.player.paint());
    if (query) this.setAddress(query);
    if (file) saveText(...file);
  }

  /** A lone change shows at once, and a drag's last one shortly after. */
  setAddress(query) {
    clearTimeout(this.addressTimer);
    const wait = this.addressed + ADDRESS_MS - performance.now();
    if (wait > 0) {
      this.addressTimer = setTimeout(() => this.setAddress(query), wait);
    } else {
      this.addressed = performance.now();
      history.replaceState(null, "", `?${query}`);
    }
  }

  setValue(name, value) {
    for (const control of this.all(`[name="${name}"], [data-name="${name}"]`)) {
      if (control.type === "range") {
        control.setAttribute("aria-valuetext", value);
        if (sliderValue(control) === value) continue;
        control.value = "log" in control.dataset ? Math.log10(value) : value;
      } else if (!(control === document.activeElement && "typing" in control.dataset)) {
        control.value = name === "N" ? headcount(Number(value)) : value;
      }
    }
    if (name === "theme") {
      this.theme = value;
      this.repaint();
    }
    for (const tab of name === "tab" ? this.all("[role=tab]") : []) {
      tab.setAttribute("aria-selected", tab.value === value);
      tab.tabIndex = tab.value === value ? 0 : -1;
      this.root.dataset.tab = value;
    }
  }

  repaint() {
    const automatic = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    document.documentElement.dataset.theme = this.theme === "auto" ? automatic : this.theme;
    palette = {};
    for (const chart of Object.values(this.charts)) {
      chart.redraw();
      chart.view?.request_repaint();
    }
    this.player?.paint();
  }

  dismiss() {
    for (const popup of this.all(".popup")) popup.hidden = true;
  }

  explain(button) {
    const box = this.root.querySelector(".explanation");
    box.textContent = button.dataset.help;
    box.hidden = false;
    const { left, top, bottom } = button.getBoundingClientRect();
    const fitsBelow = bottom + box.offsetHeight + 12 < innerHeight;
    box.style.left = `${Math.max(8, Math.min(left, innerWidth - box.offsetWidth - 8))}px`;
    box.style.top = `${fitsBelow ? bottom + 6 : Math.max(8, top - box.offsetHeight - 6)}px`;
  }

  on_click({ target }) {
    const button = target.closest("button");
    if (!target.closest(".popup")) this.dismiss();
    const { action, local, help, save } = button?.dataset ?? {};
    const chart = this.charts[button?.closest("figure")?.dataset.chart];
    if (action) this.tell(action, button.value);
    if (action === "scene" || action === "headline") {
      scrollTo(0, 0);
      this.player.start();
    }
    if (help) this.explain(button);
    if (save === "PNG" && chart.view) savePicture(chart);
    if (save === "CSV") chart.name === "experiment" ? this.tell("csv-experiment", "") : saveData(chart);
    if (local === "play") this.player.setPlaying(!this.player.playing);
    if (local === "step") {
      this.player.setPlaying(false);
      this.player.advance(1);
    }
    if (local === "join") this.root.querySelector("#join").hidden = false;
    if (local === "reload") location.reload();
    if (local === "theme") this.tell("theme", colour("scheme") === "dark" ? "light" : "dark");
  }

  on_input({ target }) {
    if (target.type === "text") target.dataset.typing = "";
    if (target.type !== "range") return;
    const value = sliderValue(target);
    this.setValue(target.name, value);
    this.root.classList.add("stale");
    this.tell(target.name, value);
  }

  on_change({ target }) {
    delete target.dataset.typing;
    if (target.type === "file") this.upload(target);
    else if (target.type !== "range" && !("unsent" in target.dataset)) this.tell(target.name, target.value);
  }

  upload(input) {
    const [file] = input.files;
    if (!file) return;
    if (file.size > input.dataset.limit) return this.tell(input.name, `${file.name}:`);
    const reader = new FileReader();
    reader.onloadend = () => {
      this.tell(input.name, `${file.name}:${reader.result?.split(",")[1] ?? ""}`);
      input.value = ""; // So that a corrected file of the same name can be chosen.
    };
    reader.readAsDataURL(file);
  }

  on_submit(event) {
    event.preventDefault();
    this.tell(event.target.dataset.action, event.target.querySelector("input").value.trim());
  }

  on_keydown({ target, key }) {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!move || target.getAttribute("role") !== "tab") return;
    const tabs = [...this.all("[role=tab]")];
    const next = tabs.at((tabs.indexOf(target) + move) % tabs.length);
    next.focus();
    next.click();
  }
}

export function render({ model }) {
  const page = new Page(document.getElementById("explorer"), (request) => model.send_msg(request));
  model.on("msg:custom", (text) => page.receive(JSON.parse(text)));
  model.document.on_event("connection_lost", () => page.offline(true));
}
