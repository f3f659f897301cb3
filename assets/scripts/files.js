// Bytes to and from the server, which travel as Base64.

const TYPES = { csv: "text/csv", svg: "image/svg+xml", png: "image/png", json: "application/json", html: "text/html" };

function bytesOf(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

/** Numbers that were made in this browser are not packed. */
export const unpack = (text, Kind = Float32Array) => (typeof text === "string" ? new Kind(bytesOf(text).buffer) : text);

export function save(name, content) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([unpack(content, Uint8Array)], { type: TYPES[name.split(".").pop()] }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

/** Sends the chosen file's name and content. One that is too large goes empty, to be refused. */
export function upload(input, send) {
  const [file] = input.files;
  if (!file) return;
  if (file.size > input.dataset.limit) {
    send(`${file.name}:`);
    return;
  }
  const reader = new FileReader();
  reader.onloadend = () => {
    send(`${file.name}:${reader.result?.split(",")[1] ?? ""}`);
    input.value = ""; // So that a corrected file of the same name can be chosen.
  };
  reader.readAsDataURL(file);
}
