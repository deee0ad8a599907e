using Hullmark.Hull;
using Hullmark.Resources;
using Hullmark.Resources.Thermal;

namespace Hullmark.Clearing;

/// <summary>Two restrictions of a resource that mixes modes, each of which rules its present mix out.</summary>
/// <param name="Resource">Its number.</param>
/// <param name="Up">On in one period, or in its likeliest mode there.</param>
/// <param name="Down">Off there, or in the next likeliest mode.</param>
/// <param name="Rounded">As up, in every period that is as likely.</param>
/// <param name="Share">How much of the mix is up already.</param>
/// <param name="Stake">A guess at the MW that hang on it.</param>
/// <param name="IsWhole">Whether up and down between them leave out no plan.</param>
internal sealed record Split(int Resource, short[] Up, short[] Down, short[] Rounded, double Share, double Stake, bool IsWhole)
{
    private const double Noise = 1e-7;

    /// <summary>Null if the resource can run its mix as one plan.</summary>
    public static Split? Of(ResourceModel resource, List<WeightedPlan> mix, short[] modes)
    {
        if (mix.Count == 1 || resource.CanRunMean(mix))
        {
            return null;
        }

        double[] on = new double[modes.Length];
        foreach ((double weight, Plan plan) in mix)
        {
            for (int period = 0; period < on.Length; period++)
            {
                on[period] += plan.Modes[period] == Mode.Off ? 0 : weight;
            }
        }

        List<int> open = [.. Enumerable.Range(0, on.Length).Where(period => on[period] > 0 && mix.Exists(share => share.Plan.Modes[period] == Mode.Off))];
        if (resource is not ThermalModel unit || open.Count == 0)
        {
            return BetweenModes(resource, mix, modes);
        }

        // Of the periods that are nearest to even, the middle one.
        double evenest = open.Max(period => Math.Min(on[period], 1 - on[period]));
        List<int> even = open.FindAll(period => Math.Min(on[period], 1 - on[period]) >= evenest - Noise);
        (int chosen, double top) = (even[even.Count / 2], open.Max(period => on[period]));
        Plan likeliest = mix.Where(share => open.Exists(period => on[period] == top && share.Plan.Modes[period] != Mode.Off)).MaxBy(share => share.Weight).Plan;
        short[] rounded = [.. modes];
        open.ForEach(period => rounded[period] = on[period] >= top - Noise && likeliest.Modes[period] != Mode.Off ? unit.On(period) : modes[period]);
        double stake = unit.LargestMw * Math.Pow(evenest, Tune.Get("EP", 0.5)) * Math.Pow(open.Count, Tune.Get("CP", 0.5));
        return new Split(resource.Site.Resource, With(modes, chosen, unit.On(chosen)), With(modes, chosen, Mode.Off), rounded, top, stake, IsWhole: true);
    }

    private static Split BetweenModes(ResourceModel resource, List<WeightedPlan> mix, short[] modes)
    {
        (double share, Plan likeliest) = mix.MaxBy(share => share.Weight);
        int[] differing = [.. Enumerable.Range(0, modes.Length).Where(period => mix.Exists(other => other.Plan.Modes[period] != likeliest.Modes[period]))];
        short[] rounded = [.. modes.Select((mode, period) => differing.Contains(period) ? likeliest.Modes[period] : mode)];
        short other = mix.Find(other => other.Plan.Modes[differing[0]] != likeliest.Modes[differing[0]]).Plan.Modes[differing[0]];
        return new Split(resource.Site.Resource, With(modes, differing[0], likeliest.Modes[differing[0]]), With(modes, differing[0], other), rounded, share, 0, IsWhole: false);
    }

    private static short[] With(short[] modes, int period, short mode)
    {
        short[] changed = [.. modes];
        changed[period] = mode;
        return changed;
    }
}
