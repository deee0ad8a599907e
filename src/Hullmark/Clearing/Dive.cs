using Hullmark.Hull;
using Hullmark.Model;
using Hullmark.Resources;
using Hullmark.Resources.Thermal;

namespace Hullmark.Clearing;

/// <summary>From the hull to a commitment: force the most nearly whole choice, re-solve, and repeat until no resource mixes modes.</summary>
internal static class Dive
{
    private static readonly double Tolerance = Tune.Get("DTOL", 1e-5);
    private static readonly double Sure = Tune.Get("SURE", 0.8);

    /// <summary>The last solution, in which each resource's plans share their modes; null if the dive reached a dead end.</summary>
    public static HullSolution? Run(MarketSystem system, HullSearch search, HullSolution solution)
    {
        while (true)
        {
            Choice[] choices = [.. system.Resources
                .Select(resource => Choose(resource, solution.Mix[resource.Site.Resource], search.Modes(resource.Site.Resource)))
                .OfType<Choice>().OrderByDescending(choice => choice.Weight)];
            Tune.Say(1, $"dive {solution.PrimalBound:F2} fractional {choices.Length}");
            if (choices.Length == 0)
            {
                return solution;
            }

            Choice[] sure = [.. choices.Where((choice, place) => place == 0 || choice.Weight >= Sure)];
            if (!Try(search, sure) && (sure.Length == 1 || !Try(search, sure[..1])) && !Try(search, [sure[0] with { Modes = sure[0].Otherwise }]))
            {
                return null;
            }

            solution = search.Solution();
        }
    }

    private static bool Try(HullSearch search, Choice[] choices)
    {
        Multipliers prices = search.Prices;
        short[][] before = Array.ConvertAll(choices, choice => search.Modes(choice.Resource));
        if (choices.All(choice => search.Restrict(choice.Resource, choice.Modes)) && search.Converge(Tolerance))
        {
            return true;
        }

        for (int index = 0; index < choices.Length; index++)
        {
            search.Restrict(choices[index].Resource, before[index]);
        }

        search.Recentre(prices);
        return false;
    }

    private static Choice? Choose(ResourceModel resource, List<WeightedPlan> mix, short[] modes)
    {
        if (mix.Count == 1 || mix.TrueForAll(share => share.Plan.HasModes(mix[0].Plan.Modes)))
        {
            return null;
        }

        // Turning a unit on seldom makes a market infeasible, so commitment is rounded up.
        double[] on = [.. Enumerable.Range(0, modes.Length).Select(period => mix.Sum(share => share.Plan.Modes[period] == Mode.Off ? 0 : share.Weight))];
        int[] split = [.. Enumerable.Range(0, modes.Length).Where(period => on[period] > 0 && mix.Exists(share => share.Plan.Modes[period] == Mode.Off))];
        if (resource is ThermalModel unit && split.Length > 0)
        {
            int top = split.MaxBy(period => on[period]);
            Plan likeliest = mix.Where(share => share.Plan.Modes[top] != Mode.Off).MaxBy(share => share.Weight).Plan;
            short[] forced = [.. modes.Select((mode, period) => mode == Mode.Free && on[period] >= on[top] && likeliest.Modes[period] != Mode.Off ? unit.On(period) : mode)];
            return new Choice(resource.Site.Resource, on[top], forced, [.. modes.Select((mode, period) => period == top ? Mode.Off : mode)]);
        }

        WeightedPlan[] ranked = [.. mix.OrderByDescending(share => share.Weight)];
        Plan other = ranked.First(share => !share.Plan.HasModes(ranked[0].Plan.Modes)).Plan;
        return new Choice(resource.Site.Resource, ranked[0].Weight, Toward(ranked[0].Plan), Toward(other));

        short[] Toward(Plan plan) => [.. modes.Select((mode, period) => mix.Exists(share => share.Plan.Modes[period] != plan.Modes[period]) ? plan.Modes[period] : mode)];
    }

    private sealed record Choice(int Resource, double Weight, short[] Modes, short[] Otherwise);
}
