using Hullmark.Hull;
using Hullmark.Model;
using Hullmark.Resources;
using Hullmark.Resources.Thermal;
using Hullmark.Results;
using Hullmark.Solver;

namespace Hullmark.Clearing;

/// <summary>The search for a schedule. It keeps the best one so far, so that it can be cut short at any time.</summary>
internal sealed class Commitment(MarketSystem system, double? askedGap, Budget budget, IProgress<MarketProgress>? progress)
{
    public const double DefaultGap = 1e-4;

    /// <summary>A gap this small is the hull's own tolerance.</summary>
    public const double GapNoise = 2e-9;

    // Up to this many open choices, branching on all of them is as quick as any search.
    private const int FewChoices = 400;
    private const int FewNodes = 2000;

    public Solution? Best { get; private set; }

    public double LowerBound { get; private set; } = double.NegativeInfinity;

    public double Gap => askedGap ?? DefaultGap;

    public bool IsWithinGap => Best is not null && MarketResult.RelativeGap(Best.Cost, LowerBound) <= Gap + GapNoise;

    /// <summary>The compact model alone.</summary>
    public void SolveMip() => Branch(null, int.MaxValue);

    /// <summary>Dives from the hull that the search has just solved, and improves the schedule.</summary>
    public void SolveFromHull(HullSearch search, HullSolution hull)
    {
        LowerBound = hull.DualBound;
        bool isSmall = system.Resources.Sum(resource => resource.OpenModes.Count(mode => mode < 0)) <= FewChoices;

        // A dive solves the hull again at every step. Where responses need a solver, that takes far longer than branching on a small market.
        bool dives = !isSmall || !system.Resources.Any(resource => resource is ThermalModel { NeededSolver: true });
        if (dives && Dive.Run(system, search, hull) is { } dived)
        {
            Plan[] plans = [.. system.Resources.Select(resource => Dispatch.Blend(resource, dived.Mix[resource.Site.Resource]))];
            Offer(Solution.Of(system, plans, dived.Acts, dived.Limits), dived.Prices);
        }

        if (Best is null && !isSmall)
        {
            Branch(hull, int.MaxValue, firstOnly: true);
        }

        if (!IsWithinGap && !isSmall)
        {
            Improve(hull);
        }

        if (!IsWithinGap && (askedGap is not null || isSmall))
        {
            Branch(hull, askedGap is null && Best is not null ? FewNodes : int.MaxValue);
        }
    }

    private void Improve(HullSolution hull)
    {
        var neighbourhoods = new Neighbourhoods(system, hull);
        int choices = (int)Tune.Get("CH", 150);
        for (int attempt = 0, idle = 0; !IsWithinGap && idle < Tune.Get("TRIES", 4); attempt++)
        {
            Solution best = Best!;
            int span = Math.Min(system.Periods, (int)Tune.Get("SPAN", 1000)), windows = ((system.Periods - span + (span / 2) - 1) / Math.Max(1, span / 2)) + 1;
            int first = Math.Min(attempt % windows * (span / 2), system.Periods - span);
            using var model = new CommitmentModel(system, neighbourhoods.Next(best, choices, first, first + span), best.Limits, best);
            Tune.Say(1, $"  lns {choices} cols {model.Model.Lp.ColumnCount} rows {model.Model.Lp.RowCount} ints {model.Model.Lp.IntegerColumns.Count}");
            var settings = new SolveSettings { Budget = budget, Light = true, NodeLimit = (int)Tune.Get("NODES", 50), AbsoluteGap = Tune.Get("AG", 0.05) * (best.Cost - LowerBound), Target = Enough() };
            Solution? found = model.Solve(settings);
            Tune.Say(1, $"  mip {found?.Cost:F2} bound {model.Bound:F2}");
            if (found is not null && found.Cost < best.Cost - (1e-9 * Math.Abs(best.Cost)))
            {
                Offer(found, best.Lmp);
            }

            budget.ThrowIfSpent();
            bool pays = best.Cost - Best!.Cost > 0.03 * (best.Cost - LowerBound);
            (idle, choices) = pays ? (0, choices) : (idle + 1, (int)(choices * Tune.Get("GROW", 1.3)));
        }
    }

    private void Branch(HullSolution? hull, int nodes, bool firstOnly = false)
    {
        Report("branching");
        using var model = new CommitmentModel(system, CommitmentModel.Shapes(system.OpenModes()), Best?.Limits ?? hull?.Limits ?? [], Best);
        model.Model.Operator.AddAll();
        Solution? found = model.Solve(new SolveSettings { Budget = budget, RelativeGap = firstOnly ? 1 : Gap, NodeLimit = nodes, Target = Enough() });
        Tune.Say(1, $"branch {found?.Cost:F2} bound {model.Bound:F2}");
        if (found is null && Best is null)
        {
            throw double.IsPositiveInfinity(model.Bound) ? Infeasibility.Explain(system, budget) : new OperationCanceledException(budget.Cancellation);
        }

        LowerBound = double.IsFinite(model.Bound) ? Math.Max(LowerBound, model.Bound) : LowerBound;
        if (found is not null && (Best is null || found.Cost < Best.Cost))
        {
            Offer(found, Best?.Lmp ?? hull?.Prices);
        }

        budget.Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>A schedule this cheap is within the gap of the bound already proved.</summary>
    private double Enough() => LowerBound + (Gap * Math.Abs(LowerBound) / (1 + Gap));

    /// <summary>Keeps a schedule, at its best dispatch, if it is the cheapest so far. The dispatch is finished even after the time limit.</summary>
    private void Offer(Solution schedule, Multipliers? near)
    {
        Best = Best is null || schedule.Cost < Best.Cost ? schedule : Best;
        Solution? dispatched = Dispatch.Again(system, schedule, near, new Budget(null, budget.Cancellation));
        Best = dispatched is not null && (ReferenceEquals(Best, schedule) || dispatched.Cost < Best.Cost) ? dispatched : Best;
        Tune.Say(1, $"schedule {schedule.Cost:F2} -> {dispatched?.Cost:F2} gap {100 * MarketResult.RelativeGap(Best.Cost, LowerBound):F4}%");
        Report("commitment");
    }

    private void Report(string stage) => progress?.Report(new MarketProgress(stage, double.IsFinite(LowerBound) ? LowerBound : null, Best?.Cost));
}
