const font = { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1b2733" };
const plotLayout = { font, showlegend: false, hoverlabel: { bgcolor: "white", font, align: "left" } };
const plotConfig = { responsive: true, displaylogo: false, showTips: false };
const mapControls = {
  displayModeBar: true,
  modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d"]],
  scrollZoom: true,
  doubleClick: "reset",
};
const hiddenLayers = new Set(); // by label, so that they stay hidden when the plan changes

// Strings among the children become text, never markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

async function drawMap({ data, layout }) {
  const config = { ...plotConfig, ...mapControls };
  const map = await Plotly.newPlot("map", data, { ...plotLayout, ...layout }, config);
  const bar = document.getElementById("scale");
  if (bar) {
    drawScaleBar(map, bar);
    map.on("plotly_afterplot", () => drawScaleBar(map, bar));
  }
  drawLegend(map);
  return map;
}

// Another plan, on the same land and in the same view.
async function redrawMap(map, traces) {
  for (const trace of traces) trace.visible = !hiddenLayers.has(trace.meta.label);
  await Plotly.react(map, [...map.data.filter((trace) => !trace.meta), ...traces], map.layout);
  drawLegend(map);
}

function drawLegend(map) {
  for (const legend of document.querySelectorAll("[data-group]")) {
    const layers = map.data.filter((trace) => trace.meta?.group === legend.dataset.group);
    legend.replaceChildren(...layers.map((trace) => layerSwitch(map, trace)));
  }
}

function layerSwitch(map, trace) {
  const { label, glyph, color } = trace.meta;
  const box = element("input", { type: "checkbox", checked: !hiddenLayers.has(label) });
  box.onchange = () => {
    hiddenLayers[box.checked ? "delete" : "add"](label);
    Plotly.restyle(map, { visible: box.checked }, [map.data.indexOf(trace)]);
  };
  const sign = element("span", { className: "glyph", ariaHidden: true, style: `color: ${color}` }, glyph);
  return element("label", {}, box, sign, label);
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
