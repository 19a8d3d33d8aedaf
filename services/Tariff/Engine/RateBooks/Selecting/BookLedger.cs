namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>The totals of the rows that a book prices.</summary>
internal readonly record struct BookTotals(
    double Years,
    double Premium,
    double MinimumUplift,
    double Tax,
    double Technical
);

/// <summary>Follows the rows' premiums while a book is changed step by step, and says what each step costs.</summary>
internal sealed class BookLedger
{
    private readonly Indication _indication;
    private readonly Calculation _calculation;

    /// <summary>By row, whether the selection in hand touches it.</summary>
    private readonly bool[] _isTouched;

    public BookLedger(Indication indication, Calculation calculation)
    {
        _indication = indication;
        _calculation = calculation;
        Priced = indication.Start.Copy();
        Bases = Priced.Book.BaseRates();
        _isTouched = new bool[Rows];
        Premiums = new double[Rows];
        double[]? technical = indication.Technical?.Total;
        calculation.ForRows(Rows, (from, to) =>
        {
            for (int row = from; row < to; row++)
                Premiums[row] = Priced.Premium(row, technical?[row] ?? Priced.Rated(row, Bases));
        });
    }

    public PricedBook Priced { get; set; }

    /// <summary>By peril.</summary>
    public double[] Bases { get; private set; }

    /// <summary>By row, after the last step.</summary>
    public double[] Premiums { get; }

    private int Rows => Priced.Years.Length;

    public void Touch(PlacedTable table, Func<int, bool> isChanged) => table.OnRows.Flag(_isTouched, isChanged);

    public void Touch(bool[] rows)
    {
        for (int row = 0; row < Rows; row++)
            _isTouched[row] |= rows[row];
    }

    /// <summary>
    /// The base rates at which each peril meets its technical total; without a model, the present ones.
    /// </summary>
    /// <exception cref="InputException">A peril has no policy left.</exception>
    public double[] BalancedBases() =>
        _indication.Technical is { } technical ? [.. technical.ByPeril.Select(BalancedBase)] : Bases;

    /// <summary>The present base rates, scaled alike so that the current premium changes by a share.</summary>
    /// <remarks>
    /// The total is convex and piecewise linear in the scale, since rows leave the minimum as it grows. So Newton's
    /// method, started above the root, reaches it in a few exact steps.
    /// </remarks>
    /// <exception cref="InputException">No row has a premium, or the fee and the minimum alone bring more.</exception>
    public double[] BasesFor(double change)
    {
        const double Accuracy = 1e-13;

        var atZero = RenewalsAt(0);
        Require.That(
            atZero.Current > 0,
            "change",
            "needs a current premium: name policies.premium, or give a portfolio and rate_book.current"
        );
        double target = (1 + change) * atZero.Current;
        double lowestChange = atZero.Premium / atZero.Current - 1;
        Require.That(
            target > atZero.Premium,
            "change",
            $"cannot be reached: the fee and the minimum alone make a change of {lowestChange:G3}"
        );

        double scale = target / atZero.Rated;
        var totals = RenewalsAt(scale);
        while (totals.Premium > target * (1 + Accuracy))
        {
            double next = scale - (totals.Premium - target) / totals.RatedAboveMinimum;
            if (!(next < scale))
                break;

            scale = next;
            totals = RenewalsAt(scale);
        }

        return Array.ConvertAll(Bases, rate => scale * rate);
    }

    /// <summary>The change on the rows that have a current premium; null if none has.</summary>
    public double? Change() => RenewalsAt(1) is { Current: > 0 } totals ? totals.Premium / totals.Current - 1 : null;

    public BookTotals Totals()
    {
        // The perils share the premium as they share the rated amount, and each is taxed on its share.
        double[] taxes = [.. Priced.Book.Perils.Zip(Bases, (peril, rate) => rate * (peril.Tax ?? 0))];
        var parts = _calculation.Parts(Rows, (from, to) =>
        {
            (double Uplift, double Tax, double Technical) sums = default;
            for (int row = from; row < to; row++)
            {
                double rated = Priced.Rated(row, Bases);
                sums.Uplift += Premiums[row] - (rated + Priced.Book.Fee * Priced.Years[row]);
                sums.Tax += rated > 0 ? Premiums[row] * Priced.Rated(row, taxes) / rated : 0;
                sums.Technical += TechnicalOf(row);
            }

            return sums;
        });
        return new BookTotals(
            Priced.Years.Sum(),
            Premiums.Sum(),
            parts.Sum(part => part.Uplift),
            parts.Sum(part => part.Tax),
            parts.Sum(part => part.Technical)
        );
    }

    /// <summary>Ends a step: takes the new base rates, and sets the premiums against those before it.</summary>
    public ChoiceCost Close(ChoiceCost choice, double[] bases)
    {
        double[] yearsBeforeDeclining = _indication.Start.Years;
        var parts = _calculation.Parts(Rows, (from, to) =>
        {
            var (priced, oldBases, premiums) = (Priced, Bases, Premiums);
            (StepSums Step, double AtOld, double AtNew) sums = default;
            for (int row = from; row < to; row++)
            {
                double atOld = priced.Rated(row, oldBases);
                double atNew = priced.Rated(row, bases);
                var step = new RowStep(
                    premiums[row],
                    priced.Premium(row, atOld),
                    priced.Premium(row, atNew),
                    TechnicalOf(row),
                    priced.Years[row]
                );
                sums.Step.Add(step, _isTouched[row] ? yearsBeforeDeclining[row] : 0);
                sums.AtOld += atOld;
                sums.AtNew += atNew;
                premiums[row] = step.Premium;
            }

            return sums;
        });

        Bases = bases;
        Array.Clear(_isTouched);
        double atOldBases = parts.Sum(part => part.AtOld);
        double atNewBases = parts.Sum(part => part.AtNew);
        StepSums[] steps = [.. parts.Select(part => part.Step)];
        var cost = StepSums.WithPremiumEffects(choice, steps) with
        {
            BaseChange = atOldBases > 0 ? atNewBases / atOldBases - 1 : 0,
        };
        return _indication.Technical is null ? cost : StepSums.AgainstTechnical(cost, steps);
    }

    private double TechnicalOf(int row) =>
        _indication.Technical is { } technical && Priced.Years[row] > 0 ? Priced.Premium(row, technical.Total[row]) : 0;

    private double BalancedBase(double[] technical, int peril)
    {
        double[] relative = Priced.Relative[peril];
        var parts = _calculation.Parts(Rows, (from, to) =>
        {
            (double ToMeet, double AtOne) sums = default;
            for (int row = from; row < to; row++)
            {
                sums.ToMeet += relative[row] > 0 ? technical[row] : 0;
                sums.AtOne += relative[row];
            }

            return sums;
        });

        double rate = parts.Sum(part => part.ToMeet) / parts.Sum(part => part.AtOne);
        string name = Priced.Book.Perils[peril].Name;
        Require.That(
            rate > 0 && double.IsFinite(rate),
            "",
            $"leaves no policy on which to solve the base rate of '{name}'"
        );
        return rate;
    }

    /// <summary>The totals of the priced rows that have a current premium, with the base rates scaled.</summary>
    private RenewalTotals RenewalsAt(double scale)
    {
        if (_indication.CurrentPremiums is not { } current)
            return default;
        var parts = _calculation.Parts(Rows, (from, to) =>
        {
            RenewalTotals totals = default;
            for (int row = from; row < to; row++)
            {
                if (!(current[row] > 0 && Priced.Years[row] > 0))
                    continue;
                double rated = Priced.Rated(row, Bases);
                double premium = Priced.Premium(row, scale * rated);
                bool isAboveMinimum = premium > Priced.Book.Minimum * Priced.Years[row];
                totals += new RenewalTotals(current[row], premium, rated, isAboveMinimum ? rated : 0);
            }

            return totals;
        });
        return parts.Aggregate(default(RenewalTotals), (sum, part) => sum + part);
    }

    /// <param name="Rated">Without fee and minimum, at the present base rates.</param>
    private readonly record struct RenewalTotals(double Current, double Premium, double Rated, double RatedAboveMinimum)
    {
        public static RenewalTotals operator +(RenewalTotals left, RenewalTotals right) =>
            new(
                left.Current + right.Current,
                left.Premium + right.Premium,
                left.Rated + right.Rated,
                left.RatedAboveMinimum + right.RatedAboveMinimum
            );
    }
}
