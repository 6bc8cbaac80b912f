// Pictures other than the one on screen, for exports, handouts and the topics' cards.

import { exchange, rest, visitor } from "./server.js";

const POLL_MS = 200;

// Under a name of their own, since the server drops a visitor's work when they ask for something else.
export async function replyTo(request, signal) {
  for (;;) {
    const reply = await exchange({ visitor: `${visitor}-stills`, ...request }, signal);
    signal.throwIfAborted();
    if (reply.failure) throw new Error(reply.failure);
    if (!reply.pending) return reply;
    await rest(POLL_MS);
  }
}

export async function fittedReplyTo(request, signal) {
  const picture = await replyTo(request, signal);
  return picture.refit.axes ? replyTo({ ...request, values: { ...request.values, ...picture.refit } }, signal) : picture;
}

export const pictureOf = ({ view }, signal) => fittedReplyTo({ kind: "draw", tab: view.tab, values: view }, signal);

export async function imageOf(figure, width, height) {
  while (!window.Plotly) await rest(POLL_MS);
  return Plotly.toImage(figure, { format: "svg", width, height });
}
