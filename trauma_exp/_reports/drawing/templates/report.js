const { map: mapFigure, ...charts } = figures;

function drawChart([id, { data, layout }]) {
  const config = { ...plotConfig, displayModeBar: false };
  return Plotly.newPlot(id, data, { ...plotLayout, ...layout }, config);
}

Promise.all([drawMap(mapFigure), ...Object.entries(charts).map(drawChart)]).then(() => {
  document.body.dataset.drawn = "";
});
