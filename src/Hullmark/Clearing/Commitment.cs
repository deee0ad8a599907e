using Hullmark.Hull;
using Hullmark.Model;
using Hullmark.Solver;

namespace Hullmark.Clearing;

/// <summary>The search for a schedule. Its effort is counted in nodes and rounds, never in time, so that its result is repeatable.</summary>
internal sealed class Commitment(MarketSystem system, Incumbent incumbent, double? askedGap, Budget budget)
{
    public const double DefaultGap = 1e-4;

    // Up to this many open choices, branching on all of them in the compact model is as quick as any search.
    private const int FewChoices = 200;
    private const int FewNodes = 2000;

    private double Gap => askedGap ?? DefaultGap;

    private bool IsDone => incumbent.IsWithin(Gap);

    /// <summary>The compact model alone.</summary>
    public void SolveMip() => SolveCompact(null, Gap, int.MaxValue);

    /// <summary>Dives from the hull that the search has just solved, and improves the schedule.</summary>
    public void SolveFromHull(PlanSearch search, HullSolution hull)
    {
        incumbent.Prove(hull.DualBound);
        if (system.Resources.All(resource => resource.CanRunMean(hull.Mix[resource.Site.Resource])))
        {
            incumbent.Offer(Solution.Of(system, [.. system.Resources.Select(resource => resource.Mean(hull.Mix[resource.Site.Resource]))], hull.Acts, hull.Limits), hull.Prices);
        }

        bool isSmall = system.Resources.Sum(resource => resource.OpenModes.Count(mode => mode < 0)) <= FewChoices;
        if (!IsDone && !isSmall && !search.IsDear)
        {
            Search(search, hull);
        }

        if (!IsDone && (askedGap is not null || isSmall || incumbent.Best is null))
        {
            SolveCompact(hull, askedGap ?? (isSmall ? 0 : DefaultGap), askedGap is null ? FewNodes : int.MaxValue);
        }
    }

    private void Search(PlanSearch search, HullSolution hull)
    {
        var tree = new BranchAndPrice(system, search, incumbent, budget);
        double effort = Math.Max(Tune.Get("EFF", 1.5e6), Tune.Get("EFFR", 4) * search.Work);
        Node? root = tree.Solve(new Node(system.OpenModes(), [], hull.Prices, hull.DualBound), double.PositiveInfinity, proves: false);
        tree.Dive(root, Gap, double.PositiveInfinity);
        Tune.Say(1, $"dived nodes {tree.Nodes} rounds {search.Rounds} work {search.Work:F0}");
        if (root is not null && !IsDone)
        {
            incumbent.Prove(tree.Search(root, Gap, askedGap is null ? effort : 20 * effort, proves: true));
            Tune.Say(1, $"searched nodes {tree.Nodes} rounds {search.Rounds} bound {incumbent.LowerBound:F2} work {search.Work:F0}");
        }

        if (!IsDone && incumbent.Best is not null)
        {
            Improve(tree, hull, effort / 4);
            Tune.Say(1, $"improved nodes {tree.Nodes} rounds {search.Rounds} work {search.Work:F0}");
        }
    }

    private void Improve(BranchAndPrice tree, HullSolution hull, double effort)
    {
        var neighbourhoods = new Neighbourhoods(system, hull);
        int choices = (int)Tune.Get("CH", 150);
        for (int attempt = 0, idle = 0; !IsDone && idle < Tune.Get("TRIES", 4); attempt++)
        {
            incumbent.Redispatch();
            Solution best = incumbent.Best!;
            int span = Math.Min(system.Periods, (int)Tune.Get("SPAN", 1000)), windows = ((system.Periods - span + (span / 2) - 1) / Math.Max(1, span / 2)) + 1;
            int first = Math.Min(attempt % windows * (span / 2), system.Periods - span);
            short[][] modes = neighbourhoods.Open(best, choices, first, first + span);
            if (Tune.Get("MIP", 0) > 0)
            {
                using var model = new CommitmentModel(system, neighbourhoods.Narrow(best, modes, first, first + span), best.Limits, best);
                if (model.Solve(new SolveSettings { Budget = budget, Light = true, NodeLimit = (int)Tune.Get("NODES", 50), AbsoluteGap = 0.05 * (best.Cost - incumbent.LowerBound), Target = Enough(Gap) }) is { } found)
                {
                    incumbent.Offer(found, best.Lmp);
                }
            }
            else if (tree.Solve(new Node(modes, [], hull.Prices, hull.DualBound), incumbent.Cutoff(DefaultGap / 10), proves: false) is { } root)
            {
                tree.Dive(root, Gap, incumbent.Cutoff(DefaultGap / 10));
                tree.Search(root, DefaultGap / 10, effort, proves: false);
            }

            Tune.Say(1, $"  lns {choices} nodes {tree.Nodes}");
            budget.ThrowIfSpent();
            bool pays = best.Cost - incumbent.Cost > 0.03 * (best.Cost - incumbent.LowerBound);
            (idle, choices) = pays ? (0, choices) : (idle + 1, (int)(choices * Tune.Get("LGROW", 1.3)));
        }
    }

    private void SolveCompact(HullSolution? hull, double gap, int nodes)
    {
        using var model = new CommitmentModel(system, CommitmentModel.Shapes(system.OpenModes()), incumbent.Best?.Limits ?? hull?.Limits ?? [], incumbent.Best);
        model.Model.Operator.AddAll();
        var settings = new SolveSettings { Budget = budget, RelativeGap = gap, NodeLimit = nodes, Target = Enough(gap) };
        Solution? found = model.Solve(settings);
        if (found is null && incumbent.Best is null && nodes < int.MaxValue && !budget.IsSpent && model.Bound < double.PositiveInfinity)
        {
            // The node limit came before any schedule, so go on to the first.
            found = model.Solve(settings with { NodeLimit = int.MaxValue, RelativeGap = 1 });
        }

        if (found is null && incumbent.Best is null)
        {
            throw double.IsPositiveInfinity(model.Bound) ? Infeasibility.Explain(system, budget) : new OperationCanceledException(budget.Cancellation);
        }

        if (found is not null)
        {
            incumbent.Offer(found, hull?.Prices);
        }

        incumbent.Prove(double.IsFinite(model.Bound) ? model.Bound : double.NegativeInfinity);
        budget.Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>A schedule this cheap is within the gap of the bound already proved.</summary>
    private double Enough(double gap) => double.IsFinite(incumbent.LowerBound) ? incumbent.LowerBound + (gap * Math.Abs(incumbent.LowerBound) / (1 + gap)) : double.NegativeInfinity;
}
