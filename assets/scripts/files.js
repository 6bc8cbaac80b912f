// The user's files: taking them by the chooser, a drop or a paste, listing them, and going back to earlier ones.
// They stay in this page's memory, and go to the server with each request.

import { boot } from "./boot.js";
import { droppedBy, freshChoices, ownChoices } from "./choices.js";
import { element, make } from "./dom.js";
import { on, onAction } from "./events.js";
import { attach } from "./server.js";
import { parse, set, values } from "./state.js";
import { say } from "./status.js";

const MOST_UNDONE = 5;
// Each has a name, a size and, unless it alone is over the limit, its content in base 64.
let held = [];
// What each replacement or removal put aside, and the choices that the last new file dropped.
const earlier = [];
let dropped = {};
let hasLostRows = false;
// Files that wait for the user to say whether they replace their namesakes.
let undecided;
// Reading takes time, and files must be taken in the order in which they came.
let queue = Promise.resolve();

function base64(file) {
  return new Promise((done, fail) => {
    const reader = new FileReader();
    reader.onerror = () => fail(new Error(`${file.name} could not be opened.`));
    reader.onload = () => done(reader.result.replace(/^data:[^,]*,?/, ""));
    reader.readAsDataURL(file);
  });
}

const loaded = async ([name, file]) => ({ name: name.replaceAll("\n", " "), size: file.size, content: file.size > boot.mostBytes ? "" : await base64(file) });

function hold(files, choices = {}) {
  held = files;
  undecided = undefined;
  const isTooLarge = files.reduce((sum, { size }) => sum + size, 0) > boot.mostBytes;
  // The stand-in changes even when nothing is sent, since the answer on screen is no longer theirs.
  const file = attach("file", isTooLarge ? "" : files.map(({ content }) => content).join(","));
  const names = files.map(({ name }) => name).join("\n");
  set({ ...choices, tab: "data", source: "own", file, file_name: names, file_is_too_large: isTooLarge ? "yes" : "" });
  list();
}

// Rows are numbered on through the files, so the same numbers would now pick other rows.
function withoutRowChoices() {
  hasLostRows = Boolean(values.skipped_rows || values.used_rows);
  return { skipped_rows: "", used_rows: "" };
}

function putAside() {
  if (held.length) earlier.push({ files: held, choices: ownChoices() });
  earlier.splice(0, earlier.length - MOST_UNDONE);
}

function replace(files) {
  const fresh = freshChoices();
  putAside();
  dropped = droppedBy(fresh);
  hold(files, fresh);
}

// What the answer on screen wants set when a file is "added" or "edited", so that it counts as further runs.
const pinned = (event) => parse(element("sequel").querySelector(`[data-${event}]`)?.dataset[event] ?? "");
const namesake = (file, others) => others.find(({ name }) => name === file.name);
// The last group of base 64 changes as a file grows.
const hasGrown = (file, old) => file.content.startsWith(old.content.slice(0, -4));

// A file that is added again, under the same name, has been edited. But further runs may reuse a name too.
function add(files, isSure = false) {
  const isNew = (file) => !namesake(file, held);
  const unlike = files.find((file) => !isNew(file) && !hasGrown(file, namesake(file, held)));
  if (unlike && values.data_delta && !isSure) {
    undecided = { files, name: unlike.name };
    return list();
  }
  const pins = pinned(files.some(isNew) ? "added" : "edited");
  if (!files.every(isNew)) putAside();
  const movesRows = held.slice(0, -1).some((one) => namesake(one, files));
  hold([...held.map((one) => namesake(one, files) ?? one), ...files.filter(isNew)], { ...pins, ...(movesRows && withoutRowChoices()) });
}

function renamed(file) {
  let { name } = file;
  for (let copy = 2; namesake({ name }, held); copy++) name = file.name.replace(/(\.\w+(\.gz)?)?$/, ` (${copy})$&`);
  return { ...file, name };
}

function take(found, then = replace) {
  queue = queue
    .then(async () => {
      const files = await Promise.all((await found).map(loaded));
      files.length ? then(files) : say("That folder holds no file.", "failed");
    })
    .catch(({ message }) => say(message, "failed"));
}

const named = (files) => [...files].map((file) => [file.name, file]);

async function within(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((done, fail) => entry.file(done, fail))]];
  const [reader, entries] = [entry.createReader(), []];
  for (let some; (some = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) entries.push(...some);
  const inOrder = entries.filter(({ name }) => !name.startsWith(".")).sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  return (await Promise.all(inOrder.map(within))).flat();
}

function droppedFiles({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  return entries.some(({ isDirectory }) => isDirectory) ? Promise.all(entries.map(within)).then((each) => each.flat()) : named(files);
}

const takeText = (text) => text.trim() && take([[boot.pasted, new Blob([text])]]);

function button(action, words, label) {
  const made = Object.assign(make("button", words), { className: "link", ariaLabel: label ?? null });
  made.dataset.do = action;
  return made;
}

const inShort = ([first, ...rest]) => `${first.name}${rest.length ? ` and ${rest.length} more` : ""}`;

function list() {
  const rows = held.map(({ name }, at) => make("li", make("bdi", name), button(`remove ${at}`, "✕", `Remove ${name}`)));
  const last = earlier.at(-1);
  const ways = [held.length && button("upload chooser-more", "Add files"), last && button("earlierFiles", `Back to ${inShort(last.files)}`)];
  const lost = Object.keys(dropped).length && make("p", "The direction and the method were for other data, and are reset. ", button("rechoose", "Use them here too"));
  const question = undecided && make("p", "The list already has a different ", make("bdi", undecided.name), ". ", button("keepBoth", "Keep both"), button("overwrite", "Replace it"));
  const renumbered = hasLostRows && make("p", "The rows have new numbers, so those that you ticked or unticked are reset. Choose them again under File.");
  hasLostRows = false;
  const hadFocus = element("files").contains(document.activeElement);
  element("files").replaceChildren(make("ul", ...rows), ...[make("p", ...ways.filter(Boolean)), lost, renumbered, question].filter(Boolean));
  if (question) {
    Object.assign(question, { className: "notice", role: "alert" });
    return question.querySelector("button").focus();
  }
  if (hadFocus) (element("files").querySelector("p button") ?? element("source")).focus();
}

function forgetDropped() {
  dropped = {};
  list();
}

on("change", (changed) => !changed.includes("file") && changed.some((field) => field in dropped) && forgetDropped());

onAction({
  upload: (chooser = "chooser") => element(chooser).click(),
  pasted: () => {
    element("paste").close();
    takeText(element("pasted").value);
  },
  remove: (at) => {
    // With the last file go the choices that were made for it.
    if (held.length === 1) return replace([]);
    putAside();
    const isFirstStage = Number(at) < Number(values.first_files);
    hold(
      held.filter((_, place) => place !== Number(at)),
      { ...withoutRowChoices(), ...(isFirstStage && { first_files: String(values.first_files - 1 || "") }) },
    );
  },
  earlierFiles: () => {
    const { files, choices } = earlier.pop();
    dropped = {};
    hold(files, choices);
  },
  keepBoth: () => add(undecided.files.map(renamed)),
  overwrite: () => add(undecided.files, true),
  rechoose: () => set(dropped),
});

document.addEventListener("change", ({ target }) => {
  if (target.type !== "file" || !target.files.length) return;
  take(named(target.files), target.id === "chooser-more" ? add : replace);
  // So that choosing the same file again, after editing it, is a change.
  target.value = "";
});

document.addEventListener("paste", ({ target, clipboardData }) => {
  if (values.tab !== "data" || target.matches("textarea, input:not([type=radio], [type=checkbox])")) return;
  // A spreadsheet also puts a picture of the cells on the clipboard, so text comes first.
  const text = clipboardData.getData("text").trim() && clipboardData.getData("text");
  if (/\n|^\s*[[{]/.test(text.trim())) takeText(text);
  else if (text) say("That is one line, not a table, so nothing has changed.", "failed");
  else if (clipboardData.files.length) take(named(clipboardData.files));
});

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop" && event.dataTransfer.files.length) take(droppedFiles(event.dataTransfer), event.target.closest?.("#files, #next") ? add : replace);
  });
}
