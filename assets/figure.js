// Draws the figure, fitted to this screen and theme, and reports the user's zoom.
(() => {
  const narrow = matchMedia("(max-width: 560px)");
  const touch = matchMedia("(pointer: coarse)");
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  let resets = 0;
  let watched;

  lab.plot = () => document.querySelector("#graph .js-plotly-plot");

  // Multiply the sizes of text, lines, markers and margins; not, say, the step between contours.
  function scale(part, factor, name) {
    for (const [key, value] of Object.entries(part)) {
      if (typeof value === "number") {
        if (name === "margin" || /(font|marker) size$|(line|error_.) width$|standoff$/.test(`${name} ${key}`)) {
          part[key] *= factor;
        }
      } else if (value && typeof value === "object" && !["x", "y", "z", "customdata"].includes(key)) {
        scale(value, factor, key);
      }
    }
  }

  function paint() {
    if (!lab.figure) return;
    // Plotly writes into the figure it is given.
    const figure = JSON.parse(JSON.stringify(lab.figure), (key, value) =>
      dark.matches && typeof value === "string" && Object.hasOwn(lab.dark, value) ? lab.dark[value] : value,
    );
    if ("present" in root.dataset) scale(figure, parseFloat(getComputedStyle(root).fontSize) / 15);
    if (narrow.matches) {
      scale(figure, 0.8);
      figure.layout.legend.itemwidth = 30;
    }
    // A finger on the plot scrolls the page, until a zoom tool is chosen.
    if (touch.matches) figure.layout.dragmode = false;
    if (figure.layout.uirevision) figure.layout.uirevision += resets;
    window.dash_clientside.set_props("graph", { figure });
    watch();
  }

  // Plotly loads after the rest of the page.
  function watch() {
    const plot = lab.plot();
    if (!plot?.on) return setTimeout(watch, 50);
    if (plot === watched) return;
    watched = plot;
    plot.on("plotly_afterplot", plotted);
    plotted();
  }

  // A resize that overlaps a new figure can leave the legend where the old margins had it.
  let size;
  let tidying;
  function plotted() {
    lab.emit("plotted");
    const { width, height } = watched._fullLayout ?? {};
    if (size === `${width} ${height}` && !tidying) return;
    size = `${width} ${height}`;
    clearTimeout(tidying);
    tidying = setTimeout(() => {
      tidying = undefined;
      window.Plotly.redraw(watched);
    }, 100);
  }

  function present(on) {
    root.toggleAttribute("data-present", on);
    document.querySelector("[data-do=present]").textContent = on ? "Stop presenting" : "Present";
    paint();
  }

  const hasZoomSetting = () => !lab.figure?.layout.uirevision;

  lab.zoomed = (change) => {
    if (!Object.keys(change ?? {}).some((key) => key.includes("axis.range"))) return;
    lab.element("unzoom").hidden = false;
    if (!hasZoomSetting()) return;
    const { xaxis, yaxis } = lab.plot().layout;
    const decimals = Math.max(0, 3 - Math.floor(Math.log10(xaxis.range[1] - xaxis.range[0])));
    lab.set({ zoom: [...xaxis.range, ...yaxis.range].map((edge) => Number(edge.toFixed(decimals))).join(",") });
  };

  Object.assign(lab.actions, {
    present: () => present(!("present" in root.dataset)),
    unzoom: (_, button) => {
      button.hidden = true;
      resets += 1;
      if (hasZoomSetting()) lab.set({ zoom: "" });
      else paint();
    },
  });

  for (const query of [narrow, dark]) query.addEventListener("change", paint);
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && "present" in root.dataset && !document.querySelector("dialog[open], :popover-open")) present(false);
  });

  lab.on("reply", ({ figure }) => {
    const sameView = figure.layout.uirevision && figure.layout.uirevision === lab.figure?.layout.uirevision;
    lab.figure = figure;
    if (!sameView) lab.element("unzoom").hidden = !(hasZoomSetting() && lab.values.zoom);
    paint();
  });
})();
