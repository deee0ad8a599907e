using Hullmark.Hull;
using Hullmark.Model;
using Hullmark.Resources;
using Hullmark.Solver;

namespace Hullmark.Clearing;

/// <summary>
/// The least-cost dispatch of a commitment, and its LMPs. With modes fixed every resource is convex, so this is the hull search
/// again: only the units near the margin ever enter its LP.
/// </summary>
internal static class Dispatch
{
    private const double Tolerance = 1e-12;

    /// <summary>Null if there is none. Where storage turns out to need a direction, it is given the one that the start's plans have, or else its likeliest.</summary>
    public static Solution? Solve(MarketSystem system, short[][] modes, WarmStart? start, Budget budget)
    {
        using var search = new HullSearch(system, modes, start, budget);
        if (!search.Converge(Tolerance))
        {
            return null;
        }

        HullSolution found = search.Solution(Tolerance);
        int[] mixed = [.. Enumerable.Range(0, modes.Length).Where(index => !found.Mix[index].TrueForAll(share => share.Plan.HasModes(found.Mix[index][0].Plan.Modes)))];
        if (mixed.Length > 0)
        {
            modes = [.. modes];
            Array.ForEach(mixed, index => modes[index] = (start?.Plans?[index] ?? found.Mix[index].MaxBy(share => share.Weight).Plan).Modes);
            return Solve(system, modes, start, budget);
        }

        Plan[] plans = [.. system.Resources.Select(resource => Blend(resource, found.Mix[resource.Site.Resource]))];
        ExcessReserve.Release(system, plans, found.Acts);
        return Solution.Of(system, plans, found.Acts, found.Limits) with { Lmp = found.Prices };
    }

    /// <summary>The dispatch of a schedule's own commitment.</summary>
    public static Solution? Again(MarketSystem system, Solution schedule, Multipliers? near, Budget budget) =>
        Solve(system, schedule.Commitment(system), new WarmStart(near ?? FirstPrices.MeritOrder(system), schedule.Limits, schedule.Plans), budget);

    /// <summary>The mean of plans that share their modes, which is then a plan too.</summary>
    public static Plan Blend(ResourceModel resource, List<WeightedPlan> mix)
    {
        if (mix.Count == 1)
        {
            return mix[0].Plan.Copy();
        }

        Plan mean = resource.NewPlan();
        mix[0].Plan.Modes.CopyTo(mean.Modes, 0);
        mix.ForEach(share => mean.Blend(share.Weight, share.Plan));
        resource.Tidy(mean, mix[0].Plan.Modes);
        mean.Cost = resource.Cost(mean);
        return mean;
    }
}
