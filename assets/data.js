// The Your data tab: taking a file, the File panel's own controls, sorting, and picking three.
// The file stays in this page's memory, and goes to the server with each request.
(() => {
  let picked = [];

  function load(file, name, done) {
    if (file.size > lab.mostBytes) return lab.say(lab.tooLarge, "failed");
    const reader = new FileReader();
    reader.onerror = () => lab.say(`${name} could not be opened. Choose a file, not a folder.`, "failed");
    reader.onload = () => done(reader.result.replace(/^data:[^,]*,?/, ""));
    reader.readAsDataURL(file);
  }

  const take = (file, name = file.name) =>
    load(file, name, (content) => lab.set({ ...unsaid, tab: "data", source: "own", file: lab.attach(content), file_name: name }));

  // A second stage travels among the settings, so it has to be small.
  const MOST_SECOND_BYTES = 2 ** 21;
  function takeSecond(file) {
    if (file.size > MOST_SECOND_BYTES) return lab.say("The page takes 2 MB of further replications. Use subsetlab plan --second.", "failed");
    load(file, file.name, (content) => lab.set({ file_second: content }));
  }

  const takeText = (text) => text.trim() && take(new Blob([text]), "Pasted data");

  function sort(_, button) {
    const header = button.closest("th");
    const rising = header.ariaSort !== "ascending";
    for (const other of header.parentNode.children) other.ariaSort = null;
    header.ariaSort = rising ? "ascending" : "descending";
    const body = header.closest("table").tBodies[0];
    const words = new Intl.Collator(undefined, { numeric: true });
    const compare = (first, second) => {
      const [a, b] = [first, second].map((row) => row.cells[header.cellIndex]);
      return "key" in a.dataset ? a.dataset.key - b.dataset.key : words.compare(a.textContent, b.textContent);
    };
    body.append(...[...body.rows].sort((a, b) => (rising ? compare(a, b) : compare(b, a))));
  }

  function pick(box) {
    picked = [...picked, box].filter((one, at, all) => one.isConnected && one.checked && all.indexOf(one) === at);
    if (picked.length > 3) picked.shift().checked = false;
    const ready = picked.length === 3;
    const textContent = ready ? "Open these three on Regions" : `Tick ${3 - picked.length} more to open on Regions`;
    Object.assign(lab.element("handover"), { disabled: !ready, textContent });
  }

  Object.assign(lab.actions, {
    sort,
    upload: (chooser = "chooser") => lab.element(chooser).click(),
    pasted: () => {
      lab.element("paste").close();
      takeText(lab.element("pasted").value);
    },
    handover: () => {
      const systems = picked.map((box) => JSON.parse(box.dataset.pick));
      const request = { kind: "handover", systems, minimize: lab.good.better === "smaller", alpha: lab.good.data_alpha };
      lab.ask(request, ({ query }) => lab.open(query));
    },
  });

  document.addEventListener("change", ({ target }) => {
    const { field } = target.dataset;
    if (target.type === "file" && target.files.length) {
      (target.id === "chooser" ? take : takeSecond)(target.files[0]);
      // So that choosing the same file again, after editing it, is a change.
      target.value = "";
    } else if (target.dataset.pick) {
      pick(target);
    } else if ("sets" in target.dataset) {
      lab.set(lab.parse(target.value));
    } else if (field) {
      lab.set({ [field]: target.value });
    }
  });

  // What was said about one file does not hold for the next, nor for an example.
  const { file, file_name, ...unsaid } = Object.fromEntries(lab.private.map((field) => [field, lab.defaults[field]]));
  const said = {};
  let source = lab.values.source;
  lab.on("change", (changed) => {
    const switched = lab.values.source !== source;
    source = lab.values.source;
    if (switched && !changed.includes("file")) {
      // A link names its source and its numbers together.
      lab.set(Object.fromEntries(Object.entries(said[source] ?? unsaid).filter(([field]) => !changed.includes(field))));
    }
    said[source] = Object.fromEntries(Object.keys(unsaid).map((field) => [field, lab.values[field]]));
  });

  // A method that no answer leads to must not be in force out of sight.
  lab.on("change", (changed) => {
    if (changed.includes("tab") || changed.includes("data_method")) lab.element("others").open ||= !lab.bindings.made.options.some(lab.matches);
  });

  document.addEventListener("paste", ({ target, clipboardData }) => {
    if (lab.values.tab !== "data" || target.matches("textarea, input:not([type=radio], [type=checkbox])")) return;
    // A spreadsheet also puts a picture of the cells on the clipboard, so text comes first.
    const text = clipboardData.getData("text");
    if (text) takeText(text);
    else if (clipboardData.files.length) take(clipboardData.files[0]);
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) take(event.dataTransfer.files[0]);
    });
  }
})();
