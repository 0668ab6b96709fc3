const font = { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1b2733" };
const shared = { font, showlegend: false, hoverlabel: { bgcolor: "white", font, align: "left" } };
const mapControls = {
  displayModeBar: true,
  modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d"]],
  scrollZoom: true,
  doubleClick: "reset",
};

function draw([id, { data, layout }]) {
  const controls = id === "map" ? mapControls : { displayModeBar: false };
  const config = { responsive: true, displaylogo: false, showTips: false, ...controls };
  return Plotly.newPlot(id, data, { ...shared, ...layout }, config);
}

// A round number of km, at most a quarter of the map's width.
function drawScaleBar(map, bar) {
  const [west, east] = map.layout.xaxis.range;
  const most = (east - west) / 4;
  const power = 10 ** Math.floor(Math.log10(most));
  const km = power * [5, 2, 1].find((step) => step * power <= most);
  bar.style.width = `${(100 * km) / (east - west)}%`;
  bar.textContent = `${km.toLocaleString("en")} km`;
}

Promise.all(Object.entries(figures).map(draw)).then((plots) => {
  const map = plots.find((plot) => plot.id === "map");
  const bar = document.getElementById("scale");
  if (bar) {
    drawScaleBar(map, bar);
    map.on("plotly_afterplot", () => drawScaleBar(map, bar));
  }
  for (const box of document.querySelectorAll("[data-trace]")) {
    box.onchange = () => Plotly.restyle(map, { visible: box.checked }, [+box.dataset.trace]);
  }
  document.body.dataset.drawn = "";
});
