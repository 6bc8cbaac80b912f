// The point that the user moves over the figure: by click, tap, drag or arrow key.
(() => {
  const CLICK_PIXELS = 5;
  // The settings that put each kind of handle at (x, y).
  const MOVES = {
    observed: (x, y) => ({ x: String(x), y: String(y), slide: "0" }),
    posterior: (x, y) => ({ aim: `${x},${y}` }),
    fields: (x, y) => ({ [handle.fields[0]]: String(x), [handle.fields[1]]: String(y) }),
    truth: (x, y) => {
      const behind = (lead) => String(Number((lab.good.mu1 - lead).toPrecision(12)));
      return { mu2: behind(x), mu3: behind(y) };
    },
  };
  let handle = null;
  let dragging = false;
  let press = null;

  const axes = () => [lab.plot()._fullLayout.xaxis, lab.plot()._fullLayout.yaxis];
  const within = (value, { range }) => Math.min(Math.max(value, range[0]), range[1]);
  const decade = () => 10 ** Math.round(Math.log10(axes()[0].range[1] - axes()[0].range[0]));

  function place() {
    const element = lab.element("handle");
    element.hidden = !handle || !lab.plot()?._fullLayout?.xaxis;
    if (element.hidden) return;
    const [left, top] = axes().map((axis, at) => axis._offset + axis.l2p(within(handle.at[at], axis)));
    element.style.translate = `${left}px ${top}px`;
    element.dataset.kind = handle.kind;
    // Outside the view it waits at the edge, dashed.
    element.dataset.outside = axes().some((axis, at) => within(handle.at[at], axis) !== handle.at[at]);
    element.setAttribute("aria-label", `${handle.label}. The arrow keys move it.`);
  }

  function move(at) {
    const decimals = Math.max(0, 3 - Math.round(Math.log10(decade())));
    handle.at = axes().map((axis, which) => Number(within(at[which], axis).toFixed(decimals)));
    place();
    lab.set(MOVES[handle.kind](...handle.at));
  }

  function under({ clientX, clientY }) {
    const { left, top } = lab.plot().getBoundingClientRect();
    return axes().map((axis, at) => axis.p2l([clientX - left, clientY - top][at] - axis._offset));
  }

  function listen() {
    const element = lab.element("handle");
    element.addEventListener("pointerdown", ({ pointerId }) => element.setPointerCapture(pointerId));
    element.addEventListener("gotpointercapture", () => (dragging = true));
    element.addEventListener("lostpointercapture", () => (dragging = false));
    element.addEventListener("pointermove", (event) => dragging && move(under(event)));
    element.addEventListener("keydown", (event) => {
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
      if (!way) return;
      event.preventDefault();
      const step = decade() / (event.shiftKey ? 20 : 100);
      move(handle.at.map((value, at) => value + way[at] * step));
    });
    lab.element("canvas").addEventListener(
      "pointerdown",
      (event) => (press = event.button === 0 && event.target.closest(".nsewdrag") ? event : null),
      true,
    );
    // Plotly covers the page during a press, so its end is heard only here.
    window.addEventListener("pointerup", (event) => {
      const still = press && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < CLICK_PIXELS;
      press = null;
      if (!still || !handle) return;
      move(under(event));
      element.focus({ preventScroll: true });
    });
  }

  lab.on("start", listen);
  lab.on("plotted", place);
  lab.on("reply", (reply) => {
    // A reply to an earlier position must not pull the handle back.
    const ahead = handle && handle.kind === reply.handle?.kind && (dragging || !reply.current);
    if (!ahead) handle = structuredClone(reply.handle);
    lab.handle = handle;
  });
})();
