// Where the scripts begin. Dash calls `start` once its layout is in the page.

import { element } from "./dom.js";
import { emit } from "./events.js";
import { figureSent, painted, plot } from "./figure.js";
import { openView } from "./link.js";
import { announce, set, values } from "./state.js";
import "./accessibility.js";
import "./answers.js";
import "./before.js";
import "./controls.js";
import "./data.js";
import "./entries.js";
import "./export.js";
import "./files.js";
import "./focus.js";
import "./folds.js";
import "./glossary.js";
import "./grips.js";
import "./handle.js";
import "./handout.js";
import "./lesson.js";
import "./means.js";
import "./panels.js";
import "./methods.js";
import "./names.js";
import "./python.js";
import "./sheet.js";
import "./snapshots.js";
import "./topics.js";
import "./unanswered.js";
import "./zoom.js";

export function start() {
  // For whoever drives the page from a console or a test.
  window.lab = Object.freeze({
    values,
    set,
    element,
    open: openView,
    plot,
    painted,
    get figure() {
      return figureSent();
    },
  });
  emit("start");
  announce(Object.keys(values));
}
