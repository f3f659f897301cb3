"""From a result to a typed chart, and from that to HoloViews, a figure or CSV. No server."""
