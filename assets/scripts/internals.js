// All that the scripts know of Plotly's and Dash's private parts.
// tests/browser/test_internals.py names the one that an upgrade has broken.

// A drawn plot's two axes, with pixels counted from the plot's corner. Nothing, before it is drawn.
export function axesOf(plot) {
  const { xaxis, yaxis } = plot?._fullLayout ?? {};
  if (!xaxis || !yaxis) return undefined;
  return [xaxis, yaxis].map((axis) => ({
    range: axis.range,
    toPixel: (value) => axis._offset + axis.l2p(value),
    toValue: (pixel) => axis.p2l(pixel - axis._offset),
  }));
}

export const isPlotArea = (target) => Boolean(target.closest(".nsewdrag"));

// A Dash control's properties, or nothing if it is not in the page yet.
export function propsOf(id) {
  try {
    return window.dash_component_api.getLayout(id)?.props;
  } catch {
    return undefined;
  }
}

// Call `listener` after any control's properties have changed. A callback would say the same, but Dash
// takes five times as many turns of its store to run one, and every component is asked at each turn.
export function onProps(listener) {
  let known;
  window.store.subscribe(() => {
    const { layout } = window.store.getState();
    if (layout !== known) queueMicrotask(listener);
    known = layout;
  });
}

export const THUMB = "[role=slider]";

// Give a Dash control the roles that it lacks. Return the part that takes the focus.
export function mendControl(control, { kind, name }) {
  if (kind === "slider") return control.querySelector(THUMB);
  if (control.matches(".dash-dropdown")) {
    // The focus goes to a hidden box beside the button.
    const box = control.parentNode.querySelector(".dash-dropdown-focus-target");
    box?.removeAttribute("aria-hidden");
    box?.setAttribute("aria-label", `${name}: ${control.textContent}`);
  } else if (control.matches(".dash-options-list")) {
    // Real checkboxes and radio buttons may not sit inside list-box options.
    control.role = kind === "many" ? "group" : "radiogroup";
    control.removeAttribute("aria-multiselectable");
    for (const option of control.querySelectorAll("[aria-selected]")) {
      option.removeAttribute("role");
      option.removeAttribute("aria-selected");
    }
  }
  return control;
}
