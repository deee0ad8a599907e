"use strict";
{
  const whole = numberFormat({ maximumFractionDigits: 0 });
  const tile = (title, figure, detail) => el("div", { className: "tile" }, el("span", { className: "note" }, title), el("strong", {}, figure), el("span", { className: "note" }, detail));
  const uplift = rule => rule.lost_opportunity + rule.revenue_shortfall;
  const spreadOf = values => highest(values) - lowest(values);
  const hasTotals = report => report.study?.totals.length;
  const measures = [["Lost opportunity", "lost_opportunity"], ["Make-whole", "make_whole"]];

  /** Each market of each scenario, with its rules in their colours. */
  function runsOf({ totals }) {
    const order = [...new Set(["lmp", "hull", ...totals.flatMap(run => Object.keys(run.pricing))])];
    const look = name => ({ name, colour: ruleColours[order.indexOf(name) % ruleColours.length], dash: lineDashes[order.indexOf(name) % lineDashes.length] });
    const markets = new Set(totals.map(run => run.market));
    return totals.map(run => ({
      ...run,
      name: markets.size > 1 ? `${run.scenario}, ${run.market}` : run.scenario,
      rules: Object.entries(run.pricing).map(([name, figures]) => ({ ...figures, ...look(name) })),
    }));
  }

  function verdict({ name, days, rules }, several) {
    const byUplift = rules.toSorted((a, b) => uplift(b) - uplift(a));
    const ends = figure => [...new Set([byUplift[0], byUplift.at(-1)])].map(rule => `${whole(figure(rule))} under ${rule.name}`).join(" and ");
    return el("p", { className: "lead" }, `Over ${counted(days, "day")}${several ? ` of ${name}` : ""}, load pays ${ends(rule => rule.load_payment)} for energy. Uplift is ${ends(uplift)}.`);
  }

  function drawOutcome(section, report) {
    const { study } = report, runs = (report.runs = runsOf(study));
    report.choice.run = runs[0];
    if (study.done < study.days) {
      section.append(el("p", { className: "alert" }, el("strong", {}, `The study is incomplete: ${plain(study.failed)} failed and ${plain(study.missing + study.running)} missing, of ${counted(study.days, "day")}.`),
        " Totals cover only the days that have a result."));
    }
    if (runs.length) section.append(verdict(runs[0], runs.length > 1));
    section.append(el("div", { className: "tiles" },
      tile("Days done", `${plain(study.done)} of ${plain(study.days)}`, "over all scenarios"),
      tile("Days verified", plain(study.verified), study.verified || study.failures.some(failure => failure.kind === "unverified") ? "schedule, prices, settlement and certificate" : "no day was put to the verifier"),
      tile("Largest proven gap", percent(study.largest_commitment_gap ?? NaN), "of any day's commitment"),
      study.look_ahead_hours !== null && tile("Look-ahead", counted(study.look_ahead_hours, "hour"), `blocks of ${counted(study.block_days, "day")}, after ${plain(study.warmup_days)} of warm-up`)));
    if (study.failures.length) {
      section.append(el("h3", {}, "Failed days"), el("ul", {}, study.failures.map(({ scenario, day, reason }) => el("li", {}, el("strong", {}, `${scenario}, ${day}: `), reason))));
    }
  }

  function drawTotals(section, { runs }) {
    const rows = runs.flatMap(run => run.rules.map(rule => ({ run, ...rule })));
    const column = (title, value, items, always) => (always || items.some(item => Math.abs(value(item)) >= 0.5) ? [{ title, value, format: whole }] : []);
    const scenario = name => (runs.length > 1 ? [{ title: "Scenario", value: name }] : []);
    section.append(
      table([
        ...scenario(row => row.run.name),
        { title: "Rule", value: row => row.name, colour: row => row.colour },
        { title: "Average price (per MWh)", value: row => row.average_price, format: amount },
        ...column("Load payment", row => row.load_payment, rows, true),
        ...column("Reserve payment", row => row.reserve_payment, rows),
        ...column("Congestion rent", row => row.congestion_rent, rows),
        ...column("Loss surplus", row => row.loss_surplus, rows),
        ...column("Make-whole", row => row.make_whole, rows, true),
        ...column("Lost opportunity", row => row.lost_opportunity, rows, true),
        ...column("Revenue shortfall", row => row.revenue_shortfall, rows),
        ...column("Uplift", uplift, rows, true),
      ], rows),
      note("Each day is settled by itself. Uplift is the resources' lost opportunity plus the operator's own, the revenue shortfall; make-whole is their outright loss."),
      table([
        ...scenario(run => run.name),
        ...column("Days", run => run.days, runs, true),
        ...column("Cost", run => run.cost, runs, true),
        ...column("Load served (MWh)", run => run.load_mwh, runs, true),
        ...[["Load shed", "load_shed_mwh"], ["Surplus", "surplus_mwh"], ["Overload", "overload_mwh"], ["Reserve shortage", "reserve_shortage_mwh"]]
          .map(([title, key]) => ({ title: `${title} (MWh)`, value: run => run[key], format: amount })),
      ], runs));
  }

  function drawUplift(section, report) {
    report.choice.measure = measures[0];
    const bar = el("div", { className: "controls" },
      chooser("Scenario", report.runs.map(run => run.name), index => report.choose({ run: report.runs[index] })),
      chooser("Measure", measures.map(([title]) => title), index => report.choose({ measure: measures[index] })));
    const columns = el("div", { className: "columns" });
    section.append(bar, columns);
    const [byMonth, byKind] = [chart(columns, 360), chart(columns, 360)];
    report.follow(["run", "measure"], ({ run, measure: [title, key] }) => {
      const total = (rule, part, name) => sum(rule.uplift.filter(row => row[part] === name).map(row => row[key]));
      const names = part => [...new Set(run.rules[0].uplift.map(row => row[part]))];
      const series = (part, listed) => run.rules.map(rule => ({ ...bars(rule.name, rule.colour, listed.map(name => total(rule, part, name))), barGap: "0%", barCategoryGap: "25%", barMaxWidth: 48 }));
      const size = kind => highest(run.rules.map(rule => total(rule, "kind", kind)));
      const months = names("month").sort(), kinds = names("kind").filter(kind => size(kind) >= 0.005).sort((a, b) => size(b) - size(a));
      byMonth.draw(`${title} by month: ${run.name}`, { xAxis: axis("category", "Month", 28, { data: months.map(month => month || "no date") }), yAxis: valueAxis(`${title} (currency)`), series: series("month", months) });
      byKind.draw(`${title} by kind of resource: ${run.name}`, { xAxis: acrossAxis(`${title} (currency)`, { splitNumber: 4 }), yAxis: nameAxis("", kinds), series: series("kind", kinds) });
    });
  }

  function drawDuration(section, report) {
    const columns = section.appendChild(el("div", { className: "columns" }));
    const [all, middle] = [chart(columns, 340), chart(columns, 340)];
    report.follow(["run"], ({ run }) => {
      const draw = (view, title, cut) => view.draw(`${title}: ${run.name}`, {
        xAxis: acrossAxis("Time at or above the price (hours)", { min: 0, max: run.hours }),
        yAxis: priceAxis(),
        series: run.rules.map(({ name, colour, dash, duration: [prices] }) => {
          const last = prices.length - 1, points = Array.from(prices, (price, point) => [(run.hours * point) / last, price]);
          return { ...steps(name, colour, points.slice(cut * last, last + 1 - cut * last), dash), step: "end", showSymbol: false };
        }),
      });
      draw(all, "Load-weighted price", 0);
      draw(middle, "Without the top and bottom 2% of the time", 0.02);
    });
  }

  function drawDifferences(section, report) {
    const view = chart(section, 280), list = section.appendChild(el("div"));
    section.append(note("A spread is the highest figure of any rule less the lowest. For one day's own report, run hullmark report on its folder."));
    report.follow(["run"], ({ run }) => {
      const { rules, day_names: names } = run;
      view.draw(`Average price of each day: ${run.name}`, {
        xAxis: axis("category", "Day", 28, { data: names, axisLine: { onZero: false } }),
        yAxis: priceAxis(),
        series: rules.map(rule => (names.length > 1 ? steps(rule.name, rule.colour, rule.daily[0], rule.dash) : bars(rule.name, rule.colour, rule.daily[0]))),
      });
      const days = browser("Find a day", [
        { title: "Day", value: row => row.key },
        ...rules.map(rule => ({ title: `Average price, ${rule.name}`, value: row => rule.daily[0][row.day], format: amount })),
        { title: "Spread of uplift", value: row => spreadOf(rules.map(({ daily }) => daily[2][row.day] + daily[3][row.day])), format: whole },
        { title: "Spread of load payment", value: row => spreadOf(rules.map(({ daily }) => daily[1][row.day])), format: whole },
      ], () => {});
      list.replaceChildren(days.element);
      days.show(names.map((key, day) => ({ key, day })));
    });
  }

  sections.push(
    { id: "outcome", title: "The outcome", applies: report => report.study, draw: drawOutcome },
    { id: "totals", title: "Totals by rule", applies: hasTotals, draw: drawTotals },
    { id: "study-uplift", title: "Uplift", applies: hasTotals, draw: drawUplift },
    { id: "study-duration", title: "Duration curves", applies: hasTotals, draw: drawDuration },
    { id: "differences", title: "Where the rules differ most", applies: hasTotals, draw: drawDifferences });
}
