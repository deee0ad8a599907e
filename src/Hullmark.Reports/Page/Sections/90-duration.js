"use strict";
{
  const dearestFirst = prices => range(prices.length).sort((a, b) => prices[b] - prices[a]);

  function drawCurves(view, report, title, across, pointsOf) {
    const series = report.rules.map(rule => ({ ...steps(rule.name, rule.colour, pointsOf(rule), rule.dash), step: "end", showSymbol: false }));
    view.draw(title, { xAxis: acrossAxis(across, { max: "dataMax" }), yAxis: priceAxis(), series });
  }

  /** Each price at the running total of the widths before it, and the last again at the end. */
  function staircase(prices, widthOf) {
    let across = 0;
    const points = dearestFirst(prices).map(index => [(across += widthOf(index)) - widthOf(index), prices[index]]);
    return [...points, [Number(across.toPrecision(12)), points.at(-1)[1]]];
  }

  sections.push({
    id: "duration",
    title: "Duration curves",
    followsChoice: true,
    applies: report => report.rules && report.market.periods * report.market.buses.length > 1,
    draw(section, report) {
      const { periods, buses } = report.market;
      const columns = section.appendChild(el("div", { className: "columns" }));
      const [overTime, overBuses] = [periods > 1 && chart(columns, 300), buses.length > 1 && chart(columns, 300)];
      if (overTime) {
        report.follow(["place"], ({ place }) =>
          drawCurves(overTime, report, `Over time: ${place.name}`, "Time at or above the price (hours)", rule => staircase(place.price(rule), period => report.hours[period])));
      }
      if (overBuses) {
        report.follow(["period"], ({ period }) =>
          drawCurves(overBuses, report, `Over buses: period ${period + 1}`, "Buses at or above the price (count)", rule => staircase(buses.map((_, bus) => rule.price[bus][period]), () => 1)));
      }
    },
  });
}
