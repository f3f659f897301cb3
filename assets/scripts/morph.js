// Gives an element new content by changing only what differs, so that the focus and a selection stay.

function mendText(node, text) {
  const old = node.data;
  if (old === text) return;
  const shortest = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === text[head]) head++;
  while (head + tail < shortest && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  node.replaceData(head, old.length - head - tail, text.slice(head, text.length - tail));
}

function mendElement(element, wanted) {
  for (const name of element.getAttributeNames()) {
    if (!wanted.hasAttribute(name)) element.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
  mendChildren(element, wanted);
}

function mendChildren(element, wanted) {
  const [present, fresh] = [[...element.childNodes], [...wanted.childNodes]];
  for (const [k, node] of fresh.entries()) {
    if (!present[k]) element.append(node);
    else if (present[k].nodeName !== node.nodeName) present[k].replaceWith(node);
    else if (node instanceof Element) mendElement(present[k], node);
    else mendText(present[k], node.data);
  }
  for (const node of present.slice(fresh.length)) node.remove();
}

export function morph(element, markup) {
  const template = document.createElement("template");
  template.innerHTML = markup;
  mendChildren(element, template.content);
}
