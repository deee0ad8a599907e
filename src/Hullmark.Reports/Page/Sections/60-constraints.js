"use strict";
{
  const keyOf = ({ kind, name, contingency }) => JSON.stringify([kind, name, contingency]);

  sections.push({
    id: "constraints",
    title: "Constraints",
    followsChoice: true,
    applies: report => report.rules?.some(rule => rule.constraints.length),
    draw(section, report) {
      // Every rule lists the same constraints, so that one which only another rule prices shows as such.
      const all = new Map(report.rules.flatMap(rule => rule.constraints.map(constraint => [keyOf(constraint), constraint])));
      const byRule = new Map(report.rules.map(rule => [rule, new Map(rule.constraints.map((constraint, row) => [keyOf(constraint), rule.shadowPrice[row]]))]));
      const none = new Float64Array(report.market.periods);
      const pricesOf = (rule, key) => byRule.get(rule).get(key) ?? none;

      const list = browser("Find a constraint", [
        { title: "Constraint", value: row => row.name },
        { title: "Kind", value: row => row.kind },
        { title: "After contingency", value: row => row.contingency },
        { title: "Periods priced", value: row => row.sizes.filter(Boolean).length, format: plain },
        { title: "Largest shadow price (per MWh)", value: row => highest(row.sizes), format: amount },
        { title: "Worth of one more MW", value: row => sum(row.sizes.map((size, period) => size * report.hours[period])), format: amount },
      ], ({ key, name, kind, contingency }) => {
        shadow.draw(`Shadow price of ${name}${contingency === null ? "" : ` after ${contingency}`}`, {
          xAxis: periodAxis(report), yAxis: priceAxis("Shadow price (per MWh)"), series: ruleSeries(report, rule => pricesOf(rule, key)),
        });
        const path = kind === "reserve" ? -1 : report.schedule?.paths.indexOf(name) ?? -1;
        flows.figure.hidden = path < 0;
        if (path < 0) return;
        const flow = report.schedule.flow[path], limit = report.schedule.limit[path].map((mw, period) => (kind === "branch" && flow[period] < 0 ? -Math.abs(mw) : mw));
        flows.draw(`Flow on ${name}, with the network intact`, {
          xAxis: periodAxis(report), yAxis: valueAxis("Flow (MW)"), series: [bars("flow", "#aab3c0", flow), steps("limit", ink, limit)],
        });
      });
      const caption = el("h3"), columns = el("div", { className: "columns" });
      section.append(caption, list.element, columns);
      const [shadow, flows] = [chart(columns, 280), chart(columns, 280)];
      report.follow(["rule"], ({ rule }) => {
        caption.replaceChildren(swatch(rule.colour), `Limits and requirements, as ${rule.name} prices them`);
        list.show([...all].map(([key, constraint]) => ({ ...constraint, key, sizes: pricesOf(rule, key).map(Math.abs) })));
      });
    },
  });
}
