// The user's files: taking them by the chooser, a drop or a paste, listing them, and going back to earlier ones.
// They stay in this page's memory, and go to the server with each request.

import { boot } from "./boot.js";
import { droppedBy, freshChoices, ownChoices } from "./choices.js";
import { element, make } from "./dom.js";
import { on, onAction } from "./events.js";
import { attach } from "./server.js";
import { set, values } from "./state.js";
import { say } from "./status.js";

const MOST_UNDONE = 5;
// Each has a name, a size and, unless it alone is over the limit, its content in base 64.
let held = [];
// What each replacement or removal put aside, and the choices that the last new file dropped.
const earlier = [];
let dropped = {};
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
  const isTooLarge = files.reduce((sum, { size }) => sum + size, 0) > boot.mostBytes;
  // The stand-in changes even when nothing is sent, since the answer on screen is no longer theirs.
  const file = attach("file", isTooLarge ? "" : files.map(({ content }) => content).join(","));
  const names = files.map(({ name }) => name).join("\n");
  set({ ...choices, tab: "data", source: "own", file, file_name: names, file_is_too_large: isTooLarge ? "yes" : "" });
  list();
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

// A file that is added again, under the same name, has been edited.
function add(files) {
  const same = (one) => files.find(({ name }) => name === one.name);
  if (held.some(same)) putAside();
  hold([...held.map((one) => same(one) ?? one), ...files.filter((one) => !held.some((old) => same(old) === one))]);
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
  const ways = [held.length && button("upload chooser-more", "Add files"), last && button("undo", `Back to ${inShort(last.files)}`)];
  const lost = Object.keys(dropped).length && make("p", "The direction and the method were for other data, and are reset. ", button("rechoose", "Use them here too"));
  const hadFocus = element("files").contains(document.activeElement);
  element("files").replaceChildren(make("ul", ...rows), ...[make("p", ...ways.filter(Boolean)), lost].filter(Boolean));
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
    putAside();
    hold(held.filter((_, place) => place !== Number(at)));
  },
  undo: () => {
    const { files, choices } = earlier.pop();
    dropped = {};
    hold(files, choices);
  },
  rechoose: () => set(dropped),
});

// A second stage travels with the first, so it has to be small.
function takeSecond([file]) {
  if (file.size > boot.mostSecondBytes) return say("The page takes 2 MB of further replications. Use subsetlab plan --second.", "failed");
  set({ file_second: attach("file_second", file.content) });
}

document.addEventListener("change", ({ target }) => {
  if (target.type !== "file" || !target.files.length) return;
  take(named(target.files), { "chooser-more": add, "chooser-second": takeSecond }[target.id]);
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
    if (type === "drop" && event.dataTransfer.files.length) take(droppedFiles(event.dataTransfer), event.target.closest?.("#files") ? add : replace);
  });
}
