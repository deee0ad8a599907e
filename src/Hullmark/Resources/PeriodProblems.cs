using Hullmark.Market;

namespace Hullmark.Resources;

/// <summary>A quantity of one reserve offer that is worth holding, and its margin per MW.</summary>
internal readonly record struct Rung(int Offer, double Mw, double Margin, RungKind Kind);

internal enum RungKind : byte
{
    Above,

    /// <summary>Above the output, and sharing the ramp MW for MW.</summary>
    Sharing,
    Below,
}

/// <summary>
/// One period of one resource in one mode, at given prices. With output p and ramp-sharing reserve w, its net cost is
/// Own(p) + Headroom(p + w) + Sharing(-w).
/// </summary>
internal struct PeriodProblem
{
    public short Mode;
    public double FloorMw;
    public double CeilingMw;
    public int FirstRung;
    public int EndRung;

    /// <summary>The offer less the price, less what down reserve earns.</summary>
    public Curve Own;

    /// <summary>Minus what the other up reserve earns in the room that is left.</summary>
    public Curve Headroom;

    /// <summary>Empty if no ramp-sharing reserve is worth holding.</summary>
    public Curve Sharing;

    /// <summary>The net cost of each output where no ramp binds.</summary>
    public Curve Free;
    public double Least;
}

/// <summary>Builds period problems. Caps on reserve are nested, so taking offers in order of margin is exact.</summary>
internal sealed class PeriodProblems(ResourcePrices prices, int mostOffers)
{
    private readonly double[] heldMw = new double[mostOffers];
    private Rung[] rungs = new Rung[1024];
    private int rungCount;

    public CurveArena Arena { get; } = new();

    public ResourcePrices Prices => prices;

    /// <summary>False once a problem has had to relax a rule. Its costs are then only bounds from below.</summary>
    public bool AreExact { get; private set; }

    public void Reset()
    {
        Arena.Reset();
        (rungCount, AreExact) = (0, true);
    }

    public double Margin(ReserveTerms terms, int offer, int period, double hours) =>
        prices.Reserve[(offer * prices.Energy.Length) + period] - (terms.Offers[offer].Offer.PricePerMwh[period] * hours);

    /// <summary>The floor and ceiling bound output with its reserve. The result's curves are empty if the piece lies outside them.</summary>
    public void Build(ref PeriodProblem problem, OfferCurve curve, int piece, ReserveTerms terms, int period, double hours, double fixedCost, bool mayRegulate, bool hasRamps)
    {
        (int first, int end) = curve.Segments(piece);
        Span<Knot> knots = Arena.Begin(end - first + 1);
        double price = prices.Energy[period];
        for (int point = first; point <= end; point++)
        {
            double mw = curve.PointsMw[point];
            knots[point - first] = new Knot(mw, (hours * curve.Costs[point]) + fixedCost - (price * mw), point < end ? (hours * curve.Prices[point]) - price : 0);
        }

        problem.Own = Arena.End(knots.Length);
        if (problem.FloorMw > curve.LowMw || problem.CeilingMw < curve.HighMw)
        {
            problem.Own = problem.FloorMw > problem.CeilingMw + CurveArena.TouchMw ? default : Arena.Sum(problem.Own, Arena.Flat(problem.FloorMw, problem.CeilingMw));
        }

        (problem.Free, problem.Sharing, problem.FirstRung) = (problem.Own, default, rungCount);
        Climb(terms, period, hours, problem.CeilingMw - problem.FloorMw, offline: false, mayRegulate, hasRamps);
        problem.EndRung = rungCount;
        if (problem.EndRung > problem.FirstRung)
        {
            AddReserveCurves(ref problem);
        }

        problem.Least = Arena.Minimum(problem.Free).Value;
    }

    /// <summary>The net cost of the best offline reserve, which is written to the plan if there is one.</summary>
    public double Offline(ReserveTerms terms, int period, double hours, double roomMw, Plan? plan)
    {
        int first = rungCount;
        Climb(terms, period, hours, roomMw, offline: true, mayRegulate: true, hasRamps: false);
        double cost = -Fill(rungs.AsSpan(first..rungCount), RungKind.Above, roomMw, period, plan);
        rungCount = first;
        return cost;
    }

    /// <summary>Writes the best reserve beside an output. The stack is the cost of each output plus ramp-sharing reserve. Returns that reserve.</summary>
    public double Award(in PeriodProblem problem, Curve stack, double mostSharedMw, double outputMw, int period, Plan plan)
    {
        ReadOnlySpan<Rung> ladder = rungs.AsSpan(problem.FirstRung..problem.EndRung);
        ReadOnlySpan<Knot> knots = Arena[stack];
        double sharedMw = 0;
        foreach (Rung rung in ladder)
        {
            if (rung.Kind == RungKind.Sharing && !knots.IsEmpty)
            {
                int top = 0;
                while (top + 1 < knots.Length && knots[top].Slope < rung.Margin)
                {
                    top++;
                }

                sharedMw += Math.Clamp(Math.Min(knots[top].X - outputMw, mostSharedMw) - sharedMw, 0, rung.Mw);
            }
        }

        Fill(ladder, RungKind.Sharing, sharedMw, period, plan);
        Fill(ladder, RungKind.Above, problem.CeilingMw - outputMw - sharedMw, period, plan);
        Fill(ladder, RungKind.Below, outputMw - problem.FloorMw, period, plan);
        return sharedMw;
    }

    private double Fill(ReadOnlySpan<Rung> ladder, RungKind kind, double roomMw, int period, Plan? plan)
    {
        double earned = 0;
        foreach (Rung rung in ladder)
        {
            if (rung.Kind == kind && roomMw > 0)
            {
                double mw = Math.Min(rung.Mw, roomMw);
                plan?.ReserveMw[(rung.Offer * prices.Energy.Length) + period] = mw;
                (earned, roomMw) = (earned + (mw * rung.Margin), roomMw - mw);
            }
        }

        return earned;
    }

    private void Climb(ReserveTerms terms, int period, double hours, double roomMw, bool offline, bool mayRegulate, bool hasRamps)
    {
        int first = rungCount;
        if (rungCount + terms.Offers.Length > rungs.Length)
        {
            Array.Resize(ref rungs, 2 * (rungCount + terms.Offers.Length));
        }

        for (int offer = 0; offer < terms.Offers.Length && roomMw > 0; offer++)
        {
            OfferTerms offered = terms.Offers[offer];
            if (offered.Offer.Offline != offline || (offered.Product.IsRegulation && !mayRegulate) || Margin(terms, offer, period, hours) is not (> 0 and var margin)
                || Math.Min(offered.Offer.MaximumMw[period], roomMw) is not (> 0 and var mw))
            {
                continue;
            }

            RampSharing sharing = hasRamps ? offered.Product.RampSharing : RampSharing.None;
            AreExact &= sharing is RampSharing.None or RampSharing.Full && !(offered.TakesRoomAbove && offered.TakesRoomBelow);
            int place = rungCount++;
            for (; place > first && rungs[place - 1].Margin < margin; place--)
            {
                rungs[place] = rungs[place - 1];
            }

            rungs[place] = new Rung(offer, mw, margin, sharing == RampSharing.Full ? RungKind.Sharing : offered.TakesRoomAbove ? RungKind.Above : RungKind.Below);
        }

        if (terms.Caps.Length > 0)
        {
            ApplyCaps(rungs.AsSpan(first..rungCount), terms, period, roomMw);
        }
    }

    /// <summary>Each kind of rung is capped by itself, which is exact unless together they could pass a cap.</summary>
    private void ApplyCaps(Span<Rung> ladder, ReserveTerms terms, int period, double roomMw)
    {
        Array.Clear(heldMw);
        for (RungKind kind = RungKind.Above; kind <= RungKind.Below; kind++)
        {
            for (int index = 0; index < ladder.Length; index++)
            {
                if (ladder[index].Kind != kind)
                {
                    continue;
                }

                double mw = ladder[index].Mw;
                foreach (SharedCap cap in terms.Caps)
                {
                    mw = cap.Offers.Contains(ladder[index].Offer) ? Math.Min(mw, cap.MaximumMw[period] - Held(cap)) : mw;
                }

                ladder[index] = ladder[index] with { Mw = heldMw[ladder[index].Offer] = Math.Max(0, mw) };
            }

            Array.Clear(heldMw);
        }

        foreach (Rung rung in ladder)
        {
            heldMw[rung.Offer] = rung.Mw;
        }

        foreach (SharedCap cap in terms.Caps)
        {
            AreExact &= Math.Min(Held(cap), roomMw) <= cap.MaximumMw[period] + CurveArena.TouchMw;
        }
    }

    private double Held(SharedCap cap)
    {
        double mw = 0;
        foreach (int offer in cap.Offers)
        {
            mw += heldMw[offer];
        }

        return mw;
    }

    private void AddReserveCurves(ref PeriodProblem problem)
    {
        ReadOnlySpan<Rung> ladder = rungs.AsSpan(problem.FirstRung..problem.EndRung);
        (bool shares, bool below) = (false, false);
        foreach (Rung rung in ladder)
        {
            shares |= rung.Kind == RungKind.Sharing;
            below |= rung.Kind == RungKind.Below;
        }

        double roomMw = problem.CeilingMw - problem.FloorMw;
        problem.Own = below ? Arena.Sum(problem.Own, Earnings(ladder, RungKind.Below, problem.FloorMw, roomMw)) : problem.Own;
        problem.Headroom = Earnings(ladder, RungKind.Above, problem.CeilingMw, roomMw);
        problem.Sharing = shares ? Earnings(ladder, RungKind.Sharing, 0, roomMw) : default;
        problem.Free = Arena.Sum(problem.Own, shares ? Arena.Convolve(problem.Headroom, problem.Sharing) : problem.Headroom);
    }

    /// <summary>Minus what one kind of rung earns, as a function of the far end of its room, which opens from an edge: upward for down reserve, else downward.</summary>
    private Curve Earnings(ReadOnlySpan<Rung> ladder, RungKind kind, double edgeMw, double roomMw)
    {
        Span<Knot> knots = Arena.Begin(ladder.Length + 2);
        int direction = kind == RungKind.Below ? 1 : -1;
        (int count, double usedMw) = (1, 0);
        knots[0] = new Knot(edgeMw, 0, 0);
        for (int index = 0; index <= ladder.Length && usedMw < roomMw; index++)
        {
            // Past the last rung the room earns nothing; ramp-sharing reserve just ends there.
            (double mw, double margin) = index == ladder.Length ? (kind == RungKind.Sharing ? 0 : roomMw, 0) : (ladder[index].Kind == kind ? ladder[index].Mw : 0, ladder[index].Margin);
            mw = Math.Min(mw, roomMw - usedMw);
            if (mw > 0)
            {
                usedMw += mw;
                knots[count] = new Knot(edgeMw + (direction * usedMw), knots[count - 1].Value - (mw * margin), direction < 0 ? margin : 0);
                knots[count - 1] = direction < 0 ? knots[count - 1] : knots[count - 1] with { Slope = -margin };
                count++;
            }
        }

        if (direction < 0)
        {
            knots[..count].Reverse();
        }

        return Arena.End(count);
    }
}
