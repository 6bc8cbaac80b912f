// Small tools for the page itself.

export const element = (id) => document.getElementById(id);
export const closeDialogs = () => document.querySelectorAll("dialog[open]").forEach((dialog) => dialog.close());

export const make = (tag, ...children) => {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
};

// Replace a panel's HTML only if it differs, and keep what was open or in focus.
const filled = {};
export function fill(id, html) {
  if (filled[id] === html) return;
  filled[id] = html;
  const panel = element(id);
  const stops = () => [...panel.querySelectorAll("button, summary, a, select, input, [tabindex]")];
  const focus = stops().indexOf(document.activeElement);
  const open = [...panel.querySelectorAll("details[id][open]")].map((details) => details.id);
  panel.innerHTML = html;
  for (const details of open) element(details)?.setAttribute("open", "");
  if (focus >= 0) (stops()[focus] ?? stops().at(-1))?.focus({ preventScroll: true });
}

export function download(address, name) {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

export function downloadText(text, type, name) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  download(address, name);
  setTimeout(() => URL.revokeObjectURL(address), 10_000);
}
