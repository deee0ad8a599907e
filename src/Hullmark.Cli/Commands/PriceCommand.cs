using System.CommandLine;
using Hullmark.Formats.Results;
using Hullmark.Market;
using Hullmark.Results;

namespace Hullmark.Cli.Commands;

internal sealed class PriceCommand : MarketCommand
{
    private readonly Option<string> schedule;

    public PriceCommand()
        : base(
            "price",
            "Form prices. A schedule is cleared only if a rule needs one and none is given.",
            caseIsOptional: false,
            "price day.json.gz --pricing hull",
            "price day.json.gz --schedule results --pricing lmp,hull --out repriced") =>
        schedule = AddOption("--schedule", "DIR", "Price and settle the schedule in this folder: schedule.csv, and reserves.csv if there is one.");

    protected override MarketResult Solve(ParseResult line, MarketCase market, MarketOptions options, IProgress<MarketProgress>? progress, CancellationToken cancellation) =>
        MarketEngine.Price(market, options, line.GetValue(schedule) is { } folder ? ResultReader.ReadSchedule(folder, market) : null, progress, cancellation);
}
