using Hullmark.Market;

namespace Hullmark.Formats.Input;

internal static class SeriesValues
{
    /// <summary>A series of these values, which is a constant if they are all the same.</summary>
    public static Series Compact(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!value.Equals(values[0]))
            {
                return Series.Of(values);
            }
        }

        return values.IsEmpty ? Series.Of(values) : values[0];
    }
}
