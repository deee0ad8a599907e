using System.CommandLine;
using Hullmark.Formats.Input;
using Hullmark.Formats.Results;
using Hullmark.Market;
using Hullmark.Results;
using Hullmark.Verification;

namespace Hullmark.Cli.Commands;

internal sealed class PriceCommand : MarketCommand
{
    private const double RoundingMw = 1e-3;

    private readonly Option<string> schedule;

    public PriceCommand()
        : base(
            "price",
            "Form prices. A schedule is cleared only if a rule needs one and none is given.",
            caseIsOptional: false,
            "price day.json.gz --pricing hull",
            "price day.json.gz --schedule results --pricing lmp,hull --out repriced") =>
        schedule = AddOption("--schedule", "DIR", "Price and settle the schedule in this folder: schedule.csv, and reserves.csv if there is one.");

    protected override MarketResult Solve(ParseResult line, MarketCase market, MarketOptions options, IProgress<MarketProgress>? progress, CancellationToken cancellation)
    {
        if (line.GetValue(schedule) is not { } folder)
        {
            return MarketEngine.Price(market, options, null, progress, cancellation);
        }

        Schedule given = ResultReader.ReadSchedule(folder, market);
        VerificationReport check = Check(folder, market, given, options, cancellation);
        MarketResult result = MarketEngine.Price(market, options, given, progress, cancellation);
        return check.Passed ? result : result with { Notices = result.Notices.Add($"The schedule was taken as rounded: it breaks limits by up to {Wording.Number(RoundingMw)} MW, which verify will report") };
    }

    /// <summary>The engine takes a schedule's feasibility on trust. The operator's actions are fitted first, because it may state none.</summary>
    private static VerificationReport Check(string folder, MarketCase market, Schedule given, MarketOptions options, CancellationToken cancellation)
    {
        LossFactors? losses = null;
        List<string> faults = [];
        try
        {
            if (given.Actions.IsEmpty || options.MarginalLosses)
            {
                MarketResult fitted = MarketEngine.Price(market, options with { Pricing = [] }, given, null, cancellation);
                (given, losses) = (fitted.Schedule!, fitted.Losses);
            }
        }
        catch (InfeasibleMarketException unfit)
        {
            faults.Add(unfit.Message);
        }

        VerificationReport check = Verifier.CheckSchedule(market, given, losses, cancellation);
        bool onlyRounded = check.FaultCount == check.Faults.Length && check.Faults.All(fault => Math.Abs(fault.Amount) is > 0 and <= RoundingMw);
        return faults.Count == 0 && onlyRounded
            ? check
            : throw new CommandFailedException(ExitCode.Refused, $"The schedule in {folder} is refused: it does not fit the case.", [.. faults, .. VerifyCommand.Faults(check)]);
    }
}
