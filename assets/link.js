// Keeps the address in step with the settings, and opens links. The format is in docs/links.md.
(() => {
  // Safari refuses more than 100 changes of address in 30 seconds.
  const PAUSE_MS = 350;
  let timer;

  const encode = (text) => encodeURIComponent(text).replaceAll("%2C", ",").replaceAll("%20", "+");

  function address() {
    const { tab, lesson } = lab.values;
    const query = Object.entries(Object.assign({ tab }, lab.good, { tab, lesson }))
      .filter(([field, text]) => text !== lab.defaults[field] && !lab.unlinked.includes(field))
      .map(([field, text]) => `${field}=${encode(text)}`)
      .join("&");
    return location.origin + location.pathname + (query && `?${query}`);
  }

  function write() {
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", address()), PAUSE_MS);
  }

  // Apply trusted settings, with the defaults for the rest of `fields`.
  function restore(fields, settings) {
    const values = { ...Object.fromEntries(fields.map((field) => [field, lab.defaults[field]])), ...settings };
    Object.assign(lab.good, values);
    lab.set(values);
  }

  function openAddress() {
    clearTimeout(timer);
    lab.ask({ kind: "open", query: location.search }, ({ values, notice }) => {
      lab.fill("notice", notice);
      restore(Object.keys(lab.defaults).filter((field) => !lab.unlinked.includes(field)), values);
    });
  }

  // Set up one tab afresh. The browser's Back button undoes it.
  lab.open = (query) => {
    const settings = lab.parse(query);
    history.replaceState(null, "", address());
    for (const open of document.querySelectorAll("dialog[open]")) open.close();
    for (const answer of document.querySelectorAll(".lesson details")) answer.open = false;
    // Reset keeps a user's file, which Back could not restore.
    restore([...lab.fields[settings.tab].filter((field) => !field.startsWith("file")), "lesson"], settings);
    history.pushState(null, "", address());
    lab.element("beside").scrollTo(0, 0);
    window.scrollTo(0, 0);
    document.querySelector(".lesson:not([hidden]) summary")?.focus({ preventScroll: true });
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
    reset: () => lab.open(`tab=${lab.values.tab}`),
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
  lab.on("change", (changed) => changed.length < Object.keys(lab.values).length && write());
})();
