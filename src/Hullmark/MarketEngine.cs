using Hullmark.Market;
using Hullmark.Results;

namespace Hullmark;

/// <summary>Clears and prices markets.</summary>
public static class MarketEngine
{
    public static ImmutableArray<string> RuleNames { get; } = ["lmp", "hull", "relaxed"];

    /// <summary>Whether a rule prices a given schedule, and not the case alone.</summary>
    public static bool NeedsSchedule(string rule) => rule == "lmp";

    /// <summary>Commits, dispatches, prices and settles.</summary>
    /// <exception cref="InvalidCaseException">The case is refused.</exception>
    /// <exception cref="InfeasibleMarketException">No schedule exists.</exception>
    /// <exception cref="LimitReachedException">The time limit came before any schedule.</exception>
    public static MarketResult Clear(MarketCase market, MarketOptions? options = null, IProgress<MarketProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();

    /// <summary>
    /// Prices a case, and settles the schedule if one is given. Without one, a schedule is cleared only if a rule needs it.
    /// </summary>
    public static MarketResult Price(MarketCase market, MarketOptions? options = null, Schedule? schedule = null, IProgress<MarketProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();
}
