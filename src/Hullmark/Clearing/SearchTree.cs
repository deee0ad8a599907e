namespace Hullmark.Clearing;

/// <summary>The open nodes of a search, least bound first, and the bound on all that it has dropped.</summary>
internal sealed class SearchTree(Node root)
{
    private readonly PriorityQueue<Node, (double, int)> open = new([(root, (root.Bound, 0))]);
    private double dropped = double.PositiveInfinity;
    private int added;

    public Node Root => root;

    public double OpenBound => open.TryPeek(out Node? node, out _) ? node.Bound : double.PositiveInfinity;

    /// <summary>On every schedule within the root's restrictions, while no node is being worked on.</summary>
    public double Bound => Math.Min(OpenBound, dropped);

    /// <summary>Branching earns effort for diving.</summary>
    public double DiveCredit { get; set; }

    public Node? Take() => open.TryDequeue(out Node? node, out _) ? node : null;

    /// <summary>Adds a node's children, and a bound on whatever they leave out of it.</summary>
    public void Add(Node[] children, double restBound)
    {
        Array.ForEach(children, child => open.Enqueue(child, (child.Bound, ++added)));
        dropped = Math.Min(dropped, restBound);
    }
}
