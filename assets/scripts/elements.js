// Short ways to make elements.

export function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/** The same, with a class. */
export const styled = (tag, className, ...content) => Object.assign(element(tag, ...content), { className });

export const fromHtml = (innerHTML, tag = "span") => Object.assign(document.createElement(tag), { innerHTML });

export const isSeen = (each) => each.getClientRects().length > 0;
