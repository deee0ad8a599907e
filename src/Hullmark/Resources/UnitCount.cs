namespace Hullmark.Resources;

/// <summary>
/// A branch of the search: at least, or at most, so many units of one size class are on in a period. Branching on a single unit
/// only hands its part to another like it.
/// </summary>
/// <param name="Class">See <see cref="SizeClasses"/>.</param>
/// <param name="Period">When.</param>
/// <param name="Sign">1 for at least, and -1 for at most.</param>
/// <param name="Units">How many.</param>
internal readonly record struct UnitCount(int Class, int Period, int Sign, int Units);

/// <summary>For each MW of the class's size that is on; never negative.</summary>
internal readonly record struct CountPrice(UnitCount Count, double Price);

/// <summary>Units of much the same size, which can stand in for one another.</summary>
internal static class SizeClasses
{
    // Each class is 30% larger than the one before.
    private static readonly double Step = Math.Log(1.3);

    public static int Of(double largestMw) => (int)Math.Round(Math.Log(Math.Max(largestMw, 1)) / Step);

    public static double SizeMw(int sizeClass) => Math.Round(Math.Exp(sizeClass * Step), 1);
}
