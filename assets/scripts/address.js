// The address bar, where the component is the whole page.

const GAP_MS = 350; // Safari throws at 100 changes in 30 s.

export class Address {
  /** A lone change shows at once, and a drag's last one shortly after. */
  set(query) {
    clearTimeout(this.timer);
    const wait = this.changed + GAP_MS - performance.now();
    if (wait > 0) {
      this.timer = setTimeout(() => this.set(query), wait);
    } else {
      this.changed = performance.now();
      history.replaceState(null, "", `?${query}`);
    }
  }
}
