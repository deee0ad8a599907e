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
    private const int MostPasses = 6;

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
        if (!IsDone && !isSmall)
        {
            // Nodes are cheap only while the plan master is small.
            bool isBranched = !search.IsDear && hull.Limits.Length <= Tune.Get("FEWL", 4) * system.Periods;
            if (isBranched)
            {
                Branch(search, hull);
            }

            if (incumbent.Best is null || !isBranched)
            {
                Improve(hull);
            }
        }

        if (!IsDone && (askedGap is not null || isSmall || incumbent.Best is null))
        {
            SolveCompact(hull, askedGap ?? (isSmall ? 0 : DefaultGap), askedGap is null ? FewNodes : int.MaxValue);
        }
    }

    private void Branch(PlanSearch search, HullSolution hull)
    {
        var tree = new BranchAndPrice(system, search, incumbent, budget);
        double effort = Math.Max(Tune.Get("EFF", 1.5e6), Tune.Get("EFFR", 3) * search.Work);
        Node? root = tree.Solve(new Node(system.OpenModes(), [], hull.Prices, hull.DualBound), double.PositiveInfinity, proves: false);
        tree.Dive(root, Gap, double.PositiveInfinity);
        Tune.Say(1, $"dived nodes {tree.Nodes} rounds {search.Rounds} work {search.Work:F0}");
        if (root is null)
        {
            return;
        }

        // The whole tree raises the bound and settles large choices; windows mend the small ones.
        var whole = new SearchTree(root);
        for (int pass = 0, idle = 0; !IsDone && pass < (askedGap is null ? MostPasses : 5 * MostPasses) && idle < (askedGap is null ? 1 : 4); pass++)
        {
            double before = incumbent.Gap;
            tree.Search(whole, Gap, Tune.Get("E0", 0.6) * effort, proves: true);
            Tune.Say(1, $"pass {pass} nodes {tree.Nodes} bound {incumbent.LowerBound:F2} work {search.Work:F0}");
            if (incumbent.Best is not null)
            {
                ImproveWindows(tree, hull, pass, Tune.Get("EW", 0.15) * effort);
            }

            idle = incumbent.Gap < Tune.Get("PAY", 0.8) * before ? 0 : idle + 1;
        }
    }

    /// <summary>Gaps at different times of day add up, while their trees multiply. So each stretch of hours is searched with the best schedule held around it.</summary>
    private void ImproveWindows(BranchAndPrice tree, HullSolution hull, int pass, double effort)
    {
        int span = Math.Max(Math.Min(system.Periods, 8), (int)(system.Periods * (pass % 2 == 0 ? Tune.Get("SPAN", 0.34) : Tune.Get("SPAN2", 0.5)))), step = (2 * span / 3) + 1;
        for (int first = 0; first + span - step < system.Periods && !IsDone; first += step)
        {
            short[][] modes = incumbent.Best!.Commitment(system);
            for (int index = 0; index < modes.Length; index++)
            {
                modes[index] = [.. modes[index]];
                Array.Copy(system.Resources[index].OpenModes, first, modes[index], first, Math.Min(span, system.Periods - first));
            }

            if (tree.Solve(new Node(modes, [], hull.Prices, hull.DualBound), incumbent.Cutoff(DefaultGap / 5), proves: false) is { } root)
            {
                tree.Search(new SearchTree(root), DefaultGap / 5, effort, proves: false);
            }
        }
    }

    /// <summary>Small MIPs: first around the hull's mix, then around the best schedule, growing while they find nothing.</summary>
    private void Improve(HullSolution hull)
    {
        var neighbourhoods = new Neighbourhoods(system, hull);
        var centre = new Solution(Array.ConvertAll(hull.Mix, mix => mix.MaxBy(share => share.Weight).Plan), hull.Acts, hull.PrimalBound * (1 + (Math.Sign(hull.PrimalBound) * Tune.Get("G0", 0.002))), hull.Limits) { Lmp = hull.Prices };
        for (int idle = 0, choices = (int)Tune.Get("CH", 100); !IsDone && idle < Tune.Get("TRIES", 3);)
        {
            incumbent.Redispatch();
            (Solution best, double before) = (incumbent.Best ?? centre, incumbent.Cost);
            using var model = new CommitmentModel(system, neighbourhoods.Around(best, choices), best.Limits, best);
            Tune.Say(1, $"  mip cols {model.Model.Lp.ColumnCount} rows {model.Model.Lp.RowCount} ints {model.Model.Lp.IntegerColumns.Count}");
            var settings = new SolveSettings { Budget = budget, Light = true, NodeLimit = (int)Tune.Get("NODES", 20), RelativeGap = Math.Max(Gap / 2, incumbent.Best is null ? 1e-4 : 0.1 * incumbent.Gap), Target = Enough(Gap) };
            if (model.Solve(settings, startsFromSchedule: incumbent.Best is not null) is { } found)
            {
                incumbent.Offer(found, best.Lmp);
            }

            Tune.Say(1, $"  mip done bound {model.Bound:F2}");
            budget.ThrowIfSpent();
            bool pays = incumbent.Cost < before && !(before - incumbent.Cost < 0.1 * (incumbent.Cost - incumbent.LowerBound));
            (idle, choices) = pays ? (0, choices) : (idle + 1, 2 * choices);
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
