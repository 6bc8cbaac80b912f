// Gives each topic's card the picture that the topic opens with, small and without its words.

import { on } from "./events.js";
import { themed } from "./figure.js";
import { values } from "./state.js";
import { imageOf, pictureOf } from "./stills.js";

const [WIDTH, HEIGHT] = [400, 260];
const figures = {};
let drawing = null;

function wordless({ data, layout }) {
  const axes = Object.keys(layout).filter((name) => /^[xy]axis/.test(name));
  const bare = axes.map((name) => [name, { ...layout[name], visible: false }]);
  const margin = { l: 4, r: 4, t: 4, b: 4 };
  return {
    data: data.map((trace) => ({ ...trace, showscale: false, text: "" })),
    layout: { ...layout, ...Object.fromEntries(bare), title: {}, annotations: [], showlegend: false, margin },
  };
}

async function illustrate(signal) {
  for (const image of document.querySelectorAll("img[data-topic]")) {
    const tab = image.dataset.topic;
    figures[tab] ??= wordless((await pictureOf({ view: { tab } }, signal)).figure);
    image.src = await imageOf(themed(figures[tab]), WIDTH, HEIGHT);
    signal.throwIfAborted();
  }
}

on("reply", () => {
  drawing?.abort();
  if (values.tab !== "topics") return;
  // A card reads as well without its picture.
  illustrate((drawing = new AbortController()).signal).catch(() => {});
});
on("change", (changed) => changed.includes("tab") && drawing?.abort());
