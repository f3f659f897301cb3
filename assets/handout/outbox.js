// The next message to the page, holding only what has changed. It is explorer/dashboard/transport/outbox.py.

export class Outbox {
  constructor(message) {
    Object.assign(this, { message, sent: new Map() });
  }

  /** Whether the value under this key has changed. Plain data is compared by its content. */
  isNew(key, value) {
    const kept = Array.isArray(value) || value?.constructor === Object ? JSON.stringify(value) : value;
    const isNew = this.sent.get(key) !== kept;
    this.sent.set(key, kept);
    return isNew;
  }

  update(part, entries) {
    for (const [name, value] of Object.entries(entries)) {
      if (this.isNew(`${part} ${name}`, value)) this.message[part] = { ...this.message[part], [name]: value };
    }
  }

  html(entries) {
    this.update("html", entries);
  }

  facts(entries) {
    this.update("facts", entries);
  }

  values(entries) {
    this.update("values", entries);
  }

  visible(entries) {
    this.update("visible", entries);
  }

  resend(name) {
    this.sent.delete(`values ${name}`);
  }

  chart(name, chart) {
    this.message.charts = { ...this.message.charts, [name]: chart };
  }

  /** A zoom lasts while the `subject` does. */
  charts(entries, subject) {
    for (const [name, chart] of Object.entries(entries)) this.chart(name, { ...chart, subject });
  }

  flush() {
    const { message } = this;
    this.message = {};
    return message;
  }
}
