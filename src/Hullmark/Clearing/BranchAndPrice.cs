using Hullmark.Hull;
using Hullmark.Model;
using Hullmark.Resources;

namespace Hullmark.Clearing;

/// <summary>Branches on the few resources that mix modes in the hull, and solves the hull again at each node.</summary>
internal sealed class BranchAndPrice(MarketSystem system, PlanSearch search, Incumbent incumbent)
{
    private static readonly double Tolerance = Tune.Get("DTOL", 3e-6);
    private static readonly int NodeRounds = (int)Tune.Get("NR", 60);

    public int Nodes { get; private set; }

    /// <summary>Null if nothing within these modes can beat the cutoff.</summary>
    public Node? Solve(short[][] modes, Multipliers near, double nearBound, double cutoff, bool proves)
    {
        Nodes++;
        if (!search.Restrict(modes, near, nearBound))
        {
            return null;
        }

        SearchEnd end = search.Converge(Tolerance, NodeRounds, cutoff, proves);
        if (end == SearchEnd.CutOff)
        {
            return null;
        }

        List<Split> splits = [];
        for (int index = 0; index < modes.Length; index++)
        {
            if (search.Plans[index].MixesModes && Split.Of(system.Resources[index], search.Plans[index].Mix(), modes[index]) is { } split)
            {
                splits.Add(split);
            }
        }

        var node = new Node(modes, search.Prices, search.LowerBound, search.Objective, [.. splits.OrderByDescending(split => split.Stake)]);
        if (splits.Count == 0 && node.Estimate < incumbent.Cost)
        {
            HullSolution found = search.Solution();
            incumbent.Offer(Solution.Of(system, [.. system.Resources.Select(resource => resource.Mean(found.Mix[resource.Site.Resource]))], found.Acts, found.Limits), found.Prices, end == SearchEnd.Converged);
        }

        return node;
    }

    /// <summary>
    /// Rounds commitment up, the largest stake first so that smaller units can still make room. Where that costs more than a little,
    /// the other way is tried too. Turning a unit off mostly hands its part to another like it, so it must be clearly better.
    /// </summary>
    public void Dive(Node? node, double little, double cutoff)
    {
        while (node is { Splits: [var first, ..] })
        {
            Split[] sure = Array.FindAll(node.Splits, split => split == first || split.Share >= Tune.Get("SURE", 0.9));
            Node? up = Child(node, cutoff, proves: false, [.. sure.Select(split => (split.Resource, split.Rounded))]);
            if (up is null || up.Estimate > node.Estimate + little)
            {
                up = up is null && sure.Length > 1 ? Child(node, cutoff, proves: false, (first.Resource, first.Rounded)) : up;
                double beat = up is null ? cutoff : up.Estimate - (Tune.Get("BIAS", 0.3) * (up.Estimate - node.Estimate));
                up = Child(node, beat, proves: false, (first.Resource, first.Down)) is { } down && down.Estimate < beat ? down : up;
            }

            node = up;
            Tune.Say(2, $"dive {node?.Estimate:F2} splits {node?.Splits.Length} stake {first.Stake:F0} share {first.Share:F3} rounds {search.Rounds}");
        }
    }

    /// <summary>
    /// Best bound first, plunging from each node taken. Returns a bound on every schedule within the root's modes. Nodes that
    /// cannot beat the incumbent by the gap are dropped.
    /// </summary>
    public double Search(Node root, double gap, int mostNodes, bool proves, Func<double, bool> isDone)
    {
        var open = new PriorityQueue<Node, (double, int)>();
        double dropped = double.PositiveInfinity;
        int last = mostNodes > int.MaxValue - Nodes ? int.MaxValue : Nodes + mostNodes;
        for (Node? node = root; node is not null;)
        {
            double bound = Math.Min(Math.Min(dropped, node.Bound), open.Count == 0 ? double.PositiveInfinity : open.Peek().Bound);
            if (Nodes >= last || isDone(bound))
            {
                return bound;
            }

            double cutoff = incumbent.Cutoff(gap);
            (Node? better, Node? worse) = node.Splits.Length == 0 || node.Bound >= cutoff ? (null, null) : Branch(node, cutoff, proves);
            dropped = Math.Min(dropped, node.Splits.Length == 0 || node.Bound >= cutoff || !node.Splits[0].IsWhole ? node.Bound : worse is null ? cutoff : dropped);
            bool plunges = better is not null && (open.Count == 0 || better.Estimate < open.Peek().Bound + (Tune.Get("PL", 0.5) * (cutoff - open.Peek().Bound)));
            foreach (Node waiting in ((Node?[])[plunges ? null : better, worse]).OfType<Node>())
            {
                open.Enqueue(waiting, (waiting.Bound, Nodes));
            }

            node = plunges ? better : open.Count > 0 ? open.Dequeue() : null;
        }

        return dropped;
    }

    /// <summary>Tries the splits with most at stake, and takes the one that raises both sides most.</summary>
    private (Node? Better, Node? Worse) Branch(Node node, double cutoff, bool proves)
    {
        (Node? Better, Node? Worse) chosen = default;
        double best = double.NegativeInfinity, floor = Tolerance * Math.Abs(node.Estimate);
        foreach (Split split in node.Splits.Where(split => split.IsWhole == node.Splits[0].IsWhole).Take((int)Tune.Get("SB", 1)))
        {
            (Node? up, Node? down) = (Child(node, cutoff, proves, (split.Resource, split.Up)), Child(node, cutoff, proves, (split.Resource, split.Down)));
            if (up is null || down is null)
            {
                return (up ?? down, null);
            }

            double score = Math.Max(floor, up.Estimate - node.Estimate) * Math.Max(floor, down.Estimate - node.Estimate);
            (chosen, best) = score > best ? (up.Estimate <= down.Estimate + floor ? (up, down) : (down, up), score) : (chosen, best);
        }

        return chosen;
    }

    private Node? Child(Node parent, double cutoff, bool proves, params (int Resource, short[] Modes)[] changes)
    {
        short[][] modes = [.. parent.Modes];
        Array.ForEach(changes, change => modes[change.Resource] = change.Modes);
        return Solve(modes, parent.Prices, parent.Bound, cutoff, proves);
    }
}

/// <summary>A solved hull within some modes. The bound is proved; the estimate is the cost of its last mix.</summary>
internal sealed record Node(short[][] Modes, Multipliers Prices, double Bound, double Estimate, Split[] Splits);
