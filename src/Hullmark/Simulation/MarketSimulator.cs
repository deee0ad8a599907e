using Hullmark.Results;
using Hullmark.Simulation.Rules;

namespace Hullmark.Simulation;

/// <summary>Runs a market day in sequence, and settles it.</summary>
public static class MarketSimulator
{
    public static ImmutableArray<string> RuleNames { get; } = [.. MarketEngine.RuleNames, .. RealTimeRules.Names];

    /// <summary>The rule that prices the day-ahead market when this one prices real time: itself, unless it exists only in real time.</summary>
    public static string DayAheadRule(string rule) => RealTimeRules.DayAheadRule(rule);

    public static SimulationResult Run(
        SimulationCase day, SimulationOptions? options = null, MarketResult? dayAhead = null, IProgress<MarketProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();
}
