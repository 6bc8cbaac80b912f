// Keeps the address in step with the settings, and opens links. The format is in docs/links.md.
(() => {
  // Safari refuses more than 100 changes of address in 30 seconds.
  const PAUSE_MS = 350;
  let timer;

  const encode = (text) => encodeURIComponent(text).replaceAll("%2C", ",").replaceAll("%20", "+");

  const here = () => ({ tab: lab.values.tab, lesson: lab.values.lesson, step: lab.values.step });
  const linked = (source) =>
    Object.keys(lab.defaults).filter((field) => !lab.unlinked.includes(field) && !(source === "own" && lab.private.includes(field)));

  // In a lesson, the step's name stands for its view, and the other tabs are left out.
  function address(place = here()) {
    const view = lab.stepAt(place)?.view;
    const base = { ...lab.defaults, ...view };
    const fields = linked(lab.good.source).filter((field) => !view || field in place || lab.fields[place.tab].includes(field));
    const query = Object.entries({ ...place, ...lab.good, ...place })
      .filter(([field, text]) => text !== base[field] && fields.includes(field))
      .map(([field, text]) => `${field}=${encode(text)}`)
      .join("&");
    return location.origin + location.pathname + (query && `?${query}`);
  }

  function write() {
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", address()), PAUSE_MS);
  }

  // Each tab and step is an entry in the browser's history. Other changes rewrite the entry.
  let visited = here();
  function follow() {
    if (JSON.stringify(visited) === JSON.stringify(here())) return write();
    history.replaceState(null, "", address(visited));
    history.pushState(null, "", address());
    visited = here();
  }

  // Apply trusted settings, with the defaults for the rest of `fields`.
  function restore(fields, settings) {
    const values = { ...Object.fromEntries(fields.map((field) => [field, lab.defaults[field]])), ...settings };
    Object.assign(lab.good, values);
    visited = { tab: values.tab, lesson: values.lesson, step: values.step };
    lab.set(values);
  }

  function openAddress() {
    clearTimeout(timer);
    lab.ask({ kind: "open", query: location.search }, ({ values, notice }) => {
      lab.fill("notice", notice);
      // A user's file and what they said of it are in no link, and must outlive this one.
      const passing = lab.unlinked.filter((field) => !lab.private.includes(field));
      restore([...linked(values.source), ...passing], values);
    });
  }

  // Set up one tab or step afresh. The browser's Back button undoes it.
  lab.open = (query) => {
    const settings = { ...lab.stepAt(lab.parse(query))?.view, ...lab.parse(query) };
    history.replaceState(null, "", address());
    for (const open of document.querySelectorAll("dialog[open]")) open.close();
    // Reset keeps a user's file, which Back could not restore.
    restore([...lab.fields[settings.tab].filter((field) => !field.startsWith("file")), "lesson", "step"], settings);
    history.pushState(null, "", address());
    lab.element("beside").scrollTo(0, 0);
    window.scrollTo(0, 0);
  };

  async function copy() {
    const box = lab.element("address");
    box.select();
    // The clipboard API exists only on https and localhost.
    const copied = await (navigator.clipboard?.writeText(box.value) ?? Promise.reject()).then(
      () => true,
      () => document.execCommand("copy"),
    );
    lab.element("copied").textContent = copied ? "Copied." : "Copy the link from the box above.";
  }

  Object.assign(lab.actions, {
    reset: () => lab.open(lab.stepAt(here())?.link ?? `tab=${lab.values.tab}`),
    dismiss: () => lab.fill("notice", ""),
    share: () =>
      lab.ask({ kind: "share", address: address() }, ({ html }) => {
        lab.element("share-body").innerHTML = html;
        lab.element("share").showModal();
        copy();
      }),
  });

  window.addEventListener("popstate", openAddress);
  lab.on("start", () => location.search && openAddress());
  lab.on("accepted", write);
  lab.on("change", (changed) => changed.length < Object.keys(lab.values).length && follow());
})();
