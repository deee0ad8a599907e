using System.Runtime.InteropServices;

namespace Hullmark.Solver;

/// <summary>A model's columns, or its rows: their bounds, and their places in HiGHS, which shift as others are removed.</summary>
internal sealed class ModelAxis
{
    private const int Absent = -1;

    private readonly List<int> places = [];
    private readonly List<int> changed = [];
    private readonly List<int> removed = [];
    private readonly List<bool> gone = [];

    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    public int Count => places.Count;

    /// <summary>How many have been passed to HiGHS, removed ones included.</summary>
    public int Passed { get; private set; }

    /// <summary>The identities of those in HiGHS, in its order.</summary>
    public List<int> Live { get; } = [];

    public ReadOnlySpan<double> NewLower => CollectionsMarshal.AsSpan(Lower)[Passed..];

    public ReadOnlySpan<double> NewUpper => CollectionsMarshal.AsSpan(Upper)[Passed..];

    /// <summary>Its place in HiGHS, or a negative number if it is not there.</summary>
    public int this[int id] => places[id];

    public int Add(double lower, double upper)
    {
        places.Add(Absent);
        gone.Add(false);
        Lower.Add(0);
        Upper.Add(0);
        SetBounds(Count - 1, lower, upper);
        return Count - 1;
    }

    public void SetBounds(int id, double lower, double upper)
    {
        (Lower[id], Upper[id]) = (LinearModel.Number(lower), LinearModel.Number(upper));
        Touch(id);
    }

    public void Touch(int id)
    {
        if (id < Passed)
        {
            changed.Add(id);
        }
    }

    public bool IsRemoved(int id) => gone[id];

    public void Remove(int id)
    {
        removed.Add(id);
        gone[id] = true;
    }

    public void PlaceNew()
    {
        for (; Passed < Count; Passed++)
        {
            places[Passed] = Live.Count;
            Live.Add(Passed);
        }
    }

    /// <summary>The identities edited since the last call, in HiGHS's order.</summary>
    public int[] TakeChanged()
    {
        changed.Sort();
        int count = 0;
        for (int i = 0; i < changed.Count; i++)
        {
            if (places[changed[i]] != Absent && (count == 0 || changed[count - 1] != changed[i]))
            {
                changed[count++] = changed[i];
            }
        }

        int[] ids = CollectionsMarshal.AsSpan(changed)[..count].ToArray();
        changed.Clear();
        return ids;
    }

    /// <summary>Closes the gaps left by removals, and gives the mask of old places to delete; null if there are none.</summary>
    public int[]? TakeRemoved()
    {
        if (removed.Count == 0)
        {
            return null;
        }

        int[] mask = new int[Live.Count];
        foreach (int id in removed)
        {
            if (places[id] != Absent)
            {
                mask[places[id]] = 1;
                places[id] = Absent;
            }
        }

        removed.Clear();
        Live.RemoveAll(id => places[id] == Absent);
        for (int place = 0; place < Live.Count; place++)
        {
            places[Live[place]] = place;
        }

        return mask;
    }
}
