// How the scripts hear of each other's work. docs/architecture.md lists the events.

const bus = new EventTarget();
export const on = (name, listener) => bus.addEventListener(name, ({ detail }) => listener(...detail));
export const emit = (name, ...detail) => bus.dispatchEvent(new CustomEvent(name, { detail }));

// Handle the buttons whose `data-do` is one of these names, and perhaps a word to pass on.
export function onAction(handlers) {
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-do]");
    const [name, word] = button?.dataset.do.split(" ") ?? [];
    if (Object.hasOwn(handlers, name)) handlers[name](word, button);
  });
}
