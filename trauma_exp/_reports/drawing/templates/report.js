const { map: mapFigure, ...charts } = figures;

function drawChart([id, { data, layout }]) {
  const config = { ...plotConfig, displayModeBar: false };
  return Plotly.newPlot(id, data, { ...plotLayout, ...layout }, config);
}

// For the print rules of report.css.
function makeScalable(plot) {
  for (const svg of plot.querySelectorAll(".main-svg")) {
    const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side));
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    plot.style.setProperty("--shape", `${width} / ${height}`);
  }
}

// Not every browser lets a style open a folded list.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));

Promise.all([drawMap(mapFigure), ...Object.entries(charts).map(drawChart)]).then((plots) => {
  for (const plot of plots) {
    makeScalable(plot);
    plot.on("plotly_afterplot", () => makeScalable(plot));
  }
  document.body.dataset.drawn = "";
});
