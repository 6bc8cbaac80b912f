// Answers the page's requests from the recorded files, as components/page/requests.py does from the views.

import { boot } from "../boot.js";
import { answerWith } from "../server.js";
import { values } from "../state.js";
import { EXERCISES, stepAt } from "../steps.js";
import { file, Missing, Offline, replyIn } from "./files.js";
import { gridsAt, locate, placeOf } from "./grids.js";
import { opened, shared } from "./links.js";
import { judge, overlay } from "./verdicts.js";

const UNRECORDED = { failure: "This copy has no picture for these settings. Press Reset." };

async function recorded(settings, near) {
  const found = locate(settings, near);
  return found && { ...(await replyIn(found.name, found.row)), grid: found.grid };
}

// A request with a name of its own is for a still (scripts/stills.js), and not for the open place.
async function draw(request) {
  const settings = { ...boot.defaults, ...request.values, tab: request.tab };
  const reply = await recorded(settings, request.visitor ? [] : gridsAt(values));
  if (!reply) return UNRECORDED;
  reply.figure = reply.figures[""];
  const isOverlaid = reply.grid.free.includes("methods");
  if (isOverlaid) overlay(reply, settings.methods.split(",").filter(Boolean), settings.shade);
  const point = [settings.x, settings.y].map(Number);
  if (reply.regions && (isOverlaid || `${point}` !== `${reply.handle.at}`)) judge(reply, point);
  // With a view's name, a zoom cuts the picture and asks for no other (scripts/zoom.js).
  const { layout } = reply.figure;
  if (!layout.uirevision) Object.assign(layout, { uirevision: placeOf(values), meta: { ...layout.meta, isCutPlane: request.tab === "regions" } });
  return { ...reply, grips: [], refit: {}, accepted: request.values, problems: {} };
}

async function mark({ lesson, step: name, answer, values: moved }) {
  const step = stepAt({ lesson, step: name });
  const grids = gridsAt({ lesson, step: name });
  if (moved || step.ask === "click") {
    const [x, y] = moved ? [] : answer.split(",");
    const settings = { ...boot.defaults, ...step.view, ...(moved ?? { x, y }) };
    return (await recorded(settings, grids))?.mark ?? UNRECORDED;
  }
  const { choices, stretches, unread } = await file(`${grids[0].name}-marks`);
  if (choices) return choices[answer] ?? {};
  const [, digits, percent] = answer.trim().replace("−", "-").replace(",", ".").match(/^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(%?)$/i) ?? [];
  const number = Number(digits) / (percent ? 100 : 1);
  if (!Number.isFinite(number)) return unread;
  const [, { right, html }] = stretches.findLast(([start]) => start <= number) ?? stretches[0];
  return { right, html: html.replace("{answer}", answer.replace("-", "−")) };
}

const HANDLERS = {
  draw,
  mark,
  open: opened,
  share: shared,
  read: (request) => ({ accepted: request.values, problems: {} }),
  controls: ({ topic }) => file(`controls-${topic}`),
  key: async ({ lesson, seed }) => (boot.site.hasKey ? (await file("keys"))[lesson === EXERCISES ? `${lesson}-${seed}` : lesson] : { answers: {} }),
  cancel: () => ({}),
};

answerWith(async (request) => {
  try {
    return await HANDLERS[request.kind](request);
  } catch (error) {
    // With no answer, the page tries again.
    if (error instanceof Offline) return undefined;
    if (!(error instanceof Missing)) reportError(error);
    return { failure: "A file of this site is missing or damaged. It may have been published again: reload the page." };
  }
});
