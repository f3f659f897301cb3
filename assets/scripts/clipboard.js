// Copies text for a button, which then says how it went.

const NOTICE_MS = 1500;

/** The clipboard's own interface is missing on a classroom's plain HTTP, and in some frames. */
function copyBySelecting(text, button) {
  const box = Object.assign(document.createElement("textarea"), { value: text });
  button.after(box);
  box.select();
  const isCopied = document.execCommand("copy");
  box.remove();
  button.focus();
  return isCopied;
}

export async function copy(text, button) {
  let isCopied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    isCopied = copyBySelecting(text, button);
  }
  button.dataset.label ??= button.textContent;
  button.textContent = isCopied ? "Copied" : "Select it, and copy";
  setTimeout(() => button.replaceChildren(button.dataset.label), NOTICE_MS);
}
