// One exchange with the server: the user's files, time limits, and what is worth trying again.

import { boot } from "./boot.js";
import { emit } from "./events.js";

const RETRY_MS = 1500;
// The server answers within seconds, except while it works on a file, which it cannot keep.
const SILENCE_MS = { plain: 20_000, file: 140_000 };
const MOST_TRIES_WITH_A_FILE = 3;
// What a proxy says while the server behind it is away.
const PASSING = [0, 408, 429, 502, 503, 504];
const REFUSALS = {
  400: "The server could not read that. Change a setting, or reload the page.",
  413: "This server does not take a file that large. Use the command line for it.",
};
export const visitor = crypto.getRandomValues(new Uint32Array(2)).join("");

export const rest = (ms) => new Promise((rested) => setTimeout(rested, ms));

// A file is too large to compare at every change, so the state holds a stand-in for it.
const files = {};
let attached = 0;
export function attach(field, content) {
  // The digest is what the server made of a large file. It keeps nothing, so the page sends that back.
  files[field] = { standIn: String(++attached), content, digest: "" };
  return files[field].standIn;
}
const fileIn = (settings, field) => (settings?.[field] === files[field]?.standIn ? files[field] : undefined);

// The reply, or nothing if the server fell silent. Unlike `fetch`, this can tell a slow upload from a dead one.
function post(request, signal, silence) {
  return new Promise((answered) => {
    const call = new XMLHttpRequest();
    const stop = () => call.abort();
    let timer;
    const heard = () => {
      clearTimeout(timer);
      timer = setTimeout(stop, silence);
    };
    call.onprogress = heard;
    if (silence === SILENCE_MS.file) call.upload.onprogress = heard;
    call.onloadend = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      const { status, response } = call;
      if (PASSING.includes(status)) return answered();
      const refusal = REFUSALS[status] ?? `The server refused that (status ${status}). Reload the page, or ask whoever runs it.`;
      answered((status === 200 && response) || { failure: refusal });
    };
    signal?.addEventListener("abort", stop);
    call.open("POST", boot.route);
    call.responseType = "json";
    call.setRequestHeader("Content-Type", "application/json");
    call.send(JSON.stringify({ visitor, ...request }));
    heard();
  });
}

// Try the digest, and send the file itself only if the server asks for it.
async function postWithFiles(request, signal) {
  const contents = Object.keys(files).flatMap((field) => (fileIn(request.values, field) ? [[field, files[field].content]] : []));
  if (!contents.length) return post(request, signal, SILENCE_MS.plain);
  const file = fileIn(request.values, "file");
  const send = (more) => post({ ...request, values: { ...request.values, ...Object.fromEntries(contents), ...more } }, signal, SILENCE_MS.file);
  if (file?.digest) {
    const reply = await send({ file: "", digest: file.digest });
    if (!reply?.resend) return reply;
  }
  const reply = await send();
  if (file && typeof reply?.digest === "string") file.digest = reply.digest;
  return reply;
}

// A recorded site answers from its files.
let answer = postWithFiles;
export const answerWith = (given) => (answer = given);

// The reply, or nothing once `signal` abandons it. Silence is tried again, and a refusal never.
export async function exchange(request, signal) {
  for (let tries = 1; !signal?.aborted; tries++) {
    const reply = await answer(request, signal);
    if (signal?.aborted) break;
    if (reply) return reply;
    if (tries === MOST_TRIES_WITH_A_FILE && fileIn(request.values, "file")) {
      return { failure: "The file did not reach the server. Check the connection, or use the command line." };
    }
    emit("silence");
    await rest(RETRY_MS);
  }
}
