using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Hullmark.Hull.Simplex;

/// <summary>Dense kernels on stretches of rows that begin and end at multiples of four. The width is fixed, so sums round alike on every processor.</summary>
internal static class Lanes
{
    public const int Width = 4;

    public static int Down(int row) => row & -Width;

    public static int Up(int row) => Down(row + Width - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ref double one, ref double other, int length)
    {
        (Vector256<double> even, Vector256<double> odd) = (Vector256<double>.Zero, Vector256<double>.Zero);
        nuint index = 0;
        for (; (int)index + (2 * Width) <= length; index += 2 * Width)
        {
            even += Vector256.LoadUnsafe(ref one, index) * Vector256.LoadUnsafe(ref other, index);
            odd += Vector256.LoadUnsafe(ref one, index + Width) * Vector256.LoadUnsafe(ref other, index + Width);
        }

        if ((int)index < length)
        {
            even += Vector256.LoadUnsafe(ref one, index) * Vector256.LoadUnsafe(ref other, index);
        }

        even += odd;
        Vector128<double> pair = even.GetLower() + even.GetUpper();
        return pair.ToScalar() + pair.GetElement(1);
    }

    /// <summary>Of any length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(Span<double> one, Span<double> other)
    {
        double sum = Dot(ref one[0], ref other[..one.Length][0], Down(one.Length));
        for (int index = Down(one.Length); index < one.Length; index++)
        {
            sum += one[index] * other[index];
        }

        return sum;
    }

    /// <summary>target += factor x source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ref double target, double factor, ref double source, int length)
    {
        for (nuint index = 0; (int)index < length; index += Width)
        {
            (Vector256.LoadUnsafe(ref target, index) + (Vector256.LoadUnsafe(ref source, index) * factor)).StoreUnsafe(ref target, index);
        }
    }
}

/// <summary>A vector over the rows that is zero outside one stretch.</summary>
internal sealed class RowVector
{
    public double[] Values { get; private set; } = [];

    public int First { get; private set; }

    public int End { get; private set; }

    public bool IsEmpty => End == 0;

    public void Clear(int rows)
    {
        Array.Clear(Values, First, End - First);
        (Values, First, End) = (Values.Length > Lanes.Up(rows) ? Values : new double[Lanes.Up(2 * rows) + Lanes.Width], 0, 0);
    }

    public void Cover(int first, int end) => (First, End) = end <= first ? (First, End) : IsEmpty ? (first, end) : (Math.Min(First, first), Math.Max(End, end));
}
