// The browser's side of explorer/dashboard/transport/session.py: one request at a time, and only when seen.

const EAGER_MS = 80; // Between requests while a control is moving.
const SILENCE_MS = 10000;
const LOOK_MS = 500;
// marimo starts to listen only after the first request, and passes on no message but a property's change.
const IN_MARIMO = Boolean(customElements.get("marimo-panel"));
const RETRY_MS = 2000;

export class Connection {
  /** `page` supplies `isSeen`, `isPreoccupied` and `progress`, and is told `starting`, `receive` and `offline`. */
  constructor(model, page, signal) {
    Object.assign(this, { model, page, signal, events: new Map(), asked: 0 });
    // Every browser that shows this component hears every answer.
    this.client = Math.random().toString(36).slice(2);
    const hear = ([client, text]) => {
      if (client === this.client && !signal.aborted) this.receive(JSON.parse(text));
    };
    model.on("msg:custom", hear);
    if (IN_MARIMO) model.on("answer", () => hear(model.answer));
    model.document?.on_event("connection_lost", () => {
      this.lost = true;
      page.offline(true);
    });
    document.addEventListener("visibilitychange", () => this.ask(), { signal });
  }

  ask() {
    if (this.waiting || this.lost || this.signal.aborted) return;
    clearTimeout(this.timer);
    this.asked = performance.now();
    if (!this.page.isSeen || this.page.isPreoccupied) {
      this.askIn(this.page.isSeen ? EAGER_MS : LOOK_MS);
      return;
    }
    this.waiting = setTimeout(() => this.page.offline(false), SILENCE_MS);
    const request = { client: this.client, events: [...this.events.values()], ...this.page.progress };
    this.events.clear();
    if (IN_MARIMO) this.sendInMarimo({ ...request, byProperty: true });
    else this.model.send_msg(request);
  }

  sendInMarimo(request) {
    this.model.send_msg(request);
    const again = () => this.isAnswered || this.signal.aborted || this.sendInMarimo(request);
    if (!this.isAnswered) setTimeout(again, RETRY_MS);
  }

  askIn(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.ask(), this.asked + delay - performance.now());
  }

  /** Tell the server. While a request is under way, only the last value for each key is kept. */
  tell(name, value, key = name) {
    this.events.delete(key);
    this.events.set(key, [name, value]);
    this.askIn(this.eager ? EAGER_MS : 0);
  }

  receive(message) {
    clearTimeout(this.waiting);
    Object.assign(this, { waiting: null, isAnswered: true });
    if (message.starting) {
      this.askIn(message.starting === true ? 200 : SILENCE_MS);
      this.page.starting(message.starting);
    } else {
      this.eager = this.events.size > 0;
      this.askIn(this.eager ? EAGER_MS : message.interval);
      this.page.receive(message);
    }
  }
}
