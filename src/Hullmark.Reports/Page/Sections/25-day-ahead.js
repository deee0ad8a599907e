"use strict";
{
  /** The day-ahead counterpart of a rule, shaped so that a place can read its price from it. */
  function ahead(report, rule) {
    const { name, price } = report.dayAhead[report.rules.indexOf(rule)];
    return { name, price, zonePrice: price.slice(report.market.buses.length + 1) };
  }

  function summary(report, place, rule) {
    const mean = values => sum(values.map((value, period) => value * report.hours[period])) / sum(report.hours);
    const [real, sold] = [place.price(rule), place.price(ahead(report, rule))];
    const spreads = real.map((price, period) => price - sold[period]), spread = mean(spreads);
    return { rule, real: mean(real), sold: mean(sold), spread, deviation: Math.sqrt(mean(spreads.map(value => (value - spread) ** 2))), spreads };
  }

  function duration(report, prices) {
    let hours = 0;
    const points = range(prices.length).sort((a, b) => prices[b] - prices[a]).map(period => [(hours += report.hours[period]) - report.hours[period], prices[period]]);
    return [...points, [Number(hours.toPrecision(12)), points.at(-1)[1]]];
  }

  sections.push({
    id: "day-ahead",
    title: "Day-ahead against real time",
    followsChoice: true,
    applies: report => report.dayAhead && report.rules,
    draw(section, report) {
      const figures = section.appendChild(el("div"));
      const overTime = chart(section, 320);
      const columns = section.appendChild(el("div", { className: "columns" }));
      const [spreads, curves] = [chart(columns, 280), chart(columns, 280)];
      const figure = (title, key) => ({ title, value: row => row[key], format: amount });
      report.follow(["place"], ({ place }) => figures.replaceChildren(table([
        { title: "Rule", value: row => row.rule.name, colour: row => row.rule.colour },
        { title: "Day-ahead rule", value: row => ahead(report, row.rule).name },
        figure("Day-ahead mean", "sold"), figure("Real-time mean", "real"), figure("Mean spread", "spread"), figure("Its deviation", "deviation"),
      ], report.rules.map(rule => summary(report, place, rule))), note(`Per MWh at ${place.name}, weighted by time. The spread is real time less day-ahead.`)));
      report.follow(["rule", "place"], ({ rule, place }) => {
        const both = valuesOf => [steps("Day-ahead", softInk, valuesOf(place.price(ahead(report, rule))), [7, 3]), steps("Real time", rule.colour, valuesOf(place.price(rule)))];
        overTime.draw(`Both markets under ${rule.name}: ${place.name}`, { xAxis: periodAxis(report), yAxis: priceAxis(), series: both(prices => prices) });
        spreads.draw("Real time less day-ahead", {
          legend: { show: false }, xAxis: periodAxis(report), yAxis: priceAxis("Spread (per MWh)"), series: [bars("Spread", rule.colour, summary(report, place, rule).spreads)],
        });
        curves.draw("Duration curves of both markets", {
          xAxis: acrossAxis("Time at or above the price (hours)", { max: "dataMax" }),
          yAxis: priceAxis(),
          series: both(prices => duration(report, prices)).map(series => ({ ...series, step: "end", showSymbol: false })),
        });
      });
    },
  });
}
