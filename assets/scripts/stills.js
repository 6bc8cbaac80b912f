// Pictures of views other than the open one, for handouts and the topics' cards.

import { exchange, rest, visitor } from "./server.js";

const POLL_MS = 200;

// Under a name of their own, since the server drops a visitor's work when they ask for something else.
export async function replyTo(request, signal) {
  for (;;) {
    const reply = await exchange({ ...request, visitor: `${visitor}-stills` }, signal);
    signal.throwIfAborted();
    if (reply.failure) throw new Error(reply.failure);
    if (!reply.pending) return reply;
    await rest(POLL_MS);
  }
}

export async function pictureOf({ view }, signal) {
  const draw = (settings) => replyTo({ kind: "draw", tab: view.tab, values: settings }, signal);
  const picture = await draw(view);
  return picture.refit.axes ? draw({ ...view, ...picture.refit }) : picture;
}

export async function imageOf(figure, width, height) {
  while (!window.Plotly) await rest(POLL_MS);
  return Plotly.toImage(figure, { format: "svg", width, height });
}
