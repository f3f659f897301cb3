// The address bar, where the component is the whole page.

// Safari throws at 100 changes in 30 s. These allow a burst, and then one in each gap: 96 at most.
const BURST = 10;
const GAP_MS = 350;

export class Address {
  constructor() {
    this.busyUntil = 0;
  }

  /** A click's change shows at once, and a drag's last one shortly after. */
  set(query) {
    clearTimeout(this.timer);
    const now = performance.now();
    const wait = this.busyUntil - now - (BURST - 1) * GAP_MS;
    if (wait > 0) {
      this.timer = setTimeout(() => this.set(query), wait);
    } else {
      this.busyUntil = Math.max(this.busyUntil, now) + GAP_MS;
      try {
        history.replaceState(null, "", `?${query}`);
      } catch {} // A frame may be refused this, as when its document was given as text.
    }
  }
}
