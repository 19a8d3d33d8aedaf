namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Follows the rows' premiums while a book is changed step by step, and says what each step costs.</summary>
internal sealed class BookLedger
{
    /// <summary>A premium within this share of the technical one counts as neither above nor below it.</summary>
    private const double Near = 0.01;

    private readonly TechnicalPremium? _technical;
    private readonly double[]? _current;

    /// <summary>By row, whether the step in hand touches it.</summary>
    private readonly bool[] _isTouched;

    public BookLedger(Indication indication)
    {
        _technical = indication.Technical;
        _current = indication.CurrentPremiums;
        Priced = indication.Start.Copy();
        Bases = Array.ConvertAll(Priced.Book.Perils, peril => peril.Base);
        _isTouched = new bool[Rows];
        Premiums = new double[Rows];
        for (int row = 0; row < Rows; row++)
            Premiums[row] = Priced.Premium(row, _technical?.Total[row] ?? Priced.Rated(row, Bases));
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

    /// <summary>The base rates at which each peril meets its technical total; without a model, the present ones.</summary>
    /// <exception cref="InputException">A peril has no policy left.</exception>
    public double[] BalancedBases() =>
        _technical is null ? Bases : [.. Bases.Select((_, peril) => BalancedBase(peril))];

    /// <summary>The present base rates, scaled alike so that the rows with a current premium change by a share of it.</summary>
    /// <remarks>
    /// The total is convex and piecewise linear in the scale, since rows leave the minimum as it grows. So Newton's
    /// method, started above the root, reaches it in a few exact steps.
    /// </remarks>
    /// <exception cref="InputException">There is no current premium, or the fee and the minimum alone bring more.</exception>
    public double[] BasesFor(double change)
    {
        var atPresent = RenewalsAt(1);
        Require.That(
            atPresent.Current > 0,
            "change",
            "needs a current premium: name policies.premium, or give a portfolio and rate_book.current"
        );
        double goal = (1 + change) * atPresent.Current;
        double least = RenewalsAt(0).Premium;
        Require.That(
            goal > least,
            "change",
            $"cannot be reached: the fee and the minimum premium alone make a change of {least / atPresent.Current - 1:G3}"
        );

        double scale = goal / atPresent.Rated;
        for (var totals = RenewalsAt(scale); totals.Premium > goal * (1 + 1e-13); totals = RenewalsAt(scale))
        {
            double next = scale - (totals.Premium - goal) / totals.RatedAboveMinimum;
            if (!(next < scale))
                break;
            scale = next;
        }

        return Array.ConvertAll(Bases, rate => scale * rate);
    }

    /// <summary>The change on the rows that have a current premium; null if none has.</summary>
    public double? Change() => RenewalsAt(1) is { Current: > 0 } totals ? totals.Premium / totals.Current - 1 : null;

    /// <summary>The totals of the rows that the book prices.</summary>
    public (double Years, double Premium, double MinimumUplift, double Tax, double? Technical) Totals()
    {
        // The perils share the premium as they share the rated amount, and each is taxed on its share.
        double[] taxes = [.. Priced.Book.Perils.Zip(Bases, (peril, rate) => rate * (peril.Tax ?? 0))];
        double tax = 0;
        double premium = 0;
        double beforeMinimum = 0;
        double technical = 0;
        for (int row = 0; row < Rows; row++)
        {
            premium += Premiums[row];
            double rated = Priced.Rated(row, Bases);
            tax += rated > 0 ? Premiums[row] * Priced.Rated(row, taxes) / rated : 0;
            beforeMinimum += rated + Priced.Book.Fee * Priced.Years[row];
            technical += TechnicalOf(row);
        }

        double uplift = Priced.Book.Minimum > 0 ? Math.Max(0, premium - beforeMinimum) : 0;
        return (Priced.Years.Sum(), premium, uplift, tax, _technical is null ? null : technical);
    }

    /// <summary>Ends a step: takes the new base rates, and sets the premiums against those before it.</summary>
    /// <param name="years">By row, before any was declined.</param>
    public ChoiceCost Close(ChoiceCost choice, double[] bases, double[] years)
    {
        var sums = new StepSums();
        for (int row = 0; row < Rows; row++)
        {
            double ratedBefore = Priced.Rated(row, Bases);
            double rated = Priced.Rated(row, bases);
            double premium = Priced.Premium(row, rated);
            sums.AtOldBases += ratedBefore;
            sums.AtNewBases += rated;
            sums.Effect += Priced.Premium(row, ratedBefore) - Premiums[row];
            sums.TouchedYears += _isTouched[row] ? years[row] : 0;
            if (Priced.Years[row] > 0)
                sums.Add(premium, Premiums[row], TechnicalOf(row), Priced.Years[row], _isTouched[row]);
            Premiums[row] = premium;
        }

        Bases = bases;
        Array.Clear(_isTouched);
        choice = choice with
        {
            Exposure = sums.TouchedYears,
            PremiumEffect = sums.Effect,
            BaseChange = sums.AtOldBases > 0 ? sums.AtNewBases / sums.AtOldBases - 1 : 0,
            PremiumMoved = Math.Max(sums.Rises, sums.Cuts),
        };
        return _technical is null ? choice : sums.AgainstTechnical(choice);
    }

    private double TechnicalOf(int row) =>
        _technical is not null && Priced.Years[row] > 0 ? Priced.Premium(row, _technical.Total[row]) : 0;

    private double BalancedBase(int peril)
    {
        double[] relative = Priced.Relative[peril];
        double[] technical = _technical!.ByPeril[peril];
        double toMeet = 0;
        double atOne = 0;
        for (int row = 0; row < relative.Length; row++)
        {
            toMeet += relative[row] > 0 ? technical[row] : 0;
            atOne += relative[row];
        }

        double rate = toMeet / atOne;
        Require.That(
            rate > 0 && double.IsFinite(rate),
            "",
            $"leaves no policy on which to solve the base rate of '{Priced.Book.Perils[peril].Name}'"
        );
        return rate;
    }

    private (double Current, double Premium, double Rated, double RatedAboveMinimum) RenewalsAt(double scale)
    {
        (double Current, double Premium, double Rated, double RatedAboveMinimum) totals = default;
        for (int row = 0; _current is not null && row < Rows; row++)
        {
            if (!(_current[row] > 0 && Priced.Years[row] > 0))
                continue;
            double rated = Priced.Rated(row, Bases);
            double premium = Priced.Premium(row, scale * rated);
            totals.Current += _current[row];
            totals.Premium += premium;
            totals.Rated += rated;
            totals.RatedAboveMinimum += premium > Priced.Book.Minimum * Priced.Years[row] ? rated : 0;
        }

        return totals;
    }

    private struct StepSums
    {
        public double AtOldBases;
        public double AtNewBases;
        public double Effect;
        public double TouchedYears;
        public double Rises;
        public double Cuts;

        private double _years;
        private double _yearsAbove;
        private double _yearsBelow;
        private double _above;
        private double _below;
        private (double Premium, double Technical) _touched;
        private (double Premium, double Technical) _others;

        public void Add(double premium, double before, double technical, double years, bool isTouched)
        {
            Rises += Math.Max(0, premium - before);
            Cuts += Math.Max(0, before - premium);
            _years += years;
            _yearsAbove += premium > (1 + Near) * technical ? years : 0;
            _yearsBelow += premium < (1 - Near) * technical ? years : 0;
            _above += Math.Max(0, premium - technical);
            _below += Math.Max(0, technical - premium);
            ref var group = ref isTouched ? ref _touched : ref _others;
            group.Premium += premium;
            group.Technical += technical;
        }

        public readonly ChoiceCost AgainstTechnical(ChoiceCost choice) =>
            choice with
            {
                CellsOverTechnical =
                    choice.Selection is not null && _touched.Technical > 0
                        ? _touched.Premium / _touched.Technical - 1
                        : null,
                OthersOverTechnical =
                    choice.Selection is not null && _others.Technical > 0
                        ? _others.Premium / _others.Technical - 1
                        : null,
                ShareAbove = _yearsAbove / _years,
                ShareBelow = _yearsBelow / _years,
                PremiumAbove = _above,
                PremiumBelow = _below,
            };
    }
}
