namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// A fitted tariff as a rate book: one table for each factor or pair, with frequency and severity together.
/// </summary>
internal sealed class ModelBook
{
    private const string NoPolicy = "the model had no policy in this band";

    private readonly LoadedTariff _tariff;
    private readonly RiskReader _reader;

    private ModelBook(LoadedTariff tariff)
    {
        _tariff = tariff;
        _reader = new RiskReader(tariff.Rating.Factors);
    }

    /// <returns>Null if the tariff is not multiplicative, or if its relativities overflow.</returns>
    public static RateBook? Of(LoadedTariff tariff)
    {
        if (tariff.Rating.Perils.SelectMany(peril => peril.Components).Any(component => component.Link != Link.Log))
            return null;
        var model = new ModelBook(tariff);
        var book = model.Frame([.. tariff.Rating.Perils.SelectMany(model.TablesOf)]);
        var values = book.Tables.SelectMany(table => table.Listed.Select(table.EffectOf));
        return values.All(double.IsFinite) && book.Perils.All(peril => double.IsNormal(peril.Base)) ? book : null;
    }

    /// <summary>A table of 1 for each factor, from which to fit a model that is not multiplicative.</summary>
    public static RateBook Flat(LoadedTariff tariff)
    {
        var model = new ModelBook(tariff);
        RateTable FlatTable(string peril, FactorReader factor)
        {
            var side = SideOf(factor, breaks: null).Side;
            double neutral = side.Kind == SideKind.Power ? 0 : 1;
            return new RateTable(peril, [side], Array.ConvertAll(side.Rows, _ => neutral));
        }

        var tables =
            from peril in tariff.Rating.Perils
            from factor in model._reader.Factors
            select FlatTable(peril.Peril, factor);
        var book = model.Frame([.. tables]);

        return book with
        {
            Perils = [.. book.Perils.Select(peril => peril with { Base = 1 })],
        };
    }

    /// <param name="breaks">For a number in a banded table; null for its slope, and for levels.</param>
    private static ModelSide SideOf(FactorReader factor, double[]? breaks)
    {
        if (factor.Factor.IsBanded)
            return Bands(factor, [.. factor.Factor.Breaks]);
        if (!factor.Factor.IsNumeric)
            return Levels(factor);
        if (breaks is not null)
            return Bands(factor, breaks);
        var kind = factor.Factor.Transform == Transform.Log ? SideKind.Power : SideKind.PerUnit;
        return new ModelSide(BookSide.Slope(factor.Column, kind), [new FactorValue(0, 1, 1)]);
    }

    private static ModelSide Levels(FactorReader factor)
    {
        var membersOf = factor.Places.ToLookup(level => level.Value, level => level.Key);
        SideRow RowOf(int place)
        {
            string name = factor.Rated.Levels[place];
            var group = factor.Factor.Groups.FirstOrDefault(group => Level.SameName(group.Name, name));
            // A group's own name is no level of the policies, unless one of its members bears it.
            bool IsLevelOfPolicies(string member) =>
                group is null || member != name || group.Levels.Contains(name, Level.Equality);

            string[] others = factor.Fallback == place ? [BookWords.Other] : [];
            return new SideRow(name) { Members = [.. membersOf[place].Where(IsLevelOfPolicies), .. others] };
        }

        int[] places = Selection.Where(factor.Rated.Levels.Count, membersOf.Contains);
        return new ModelSide(
            new BookSide(factor.Column, SideKind.Levels, Array.ConvertAll(places, RowOf)),
            [.. places.Select(place => new FactorValue(place))]
        );
    }

    /// <summary>A band that held no policy is left out, unless the factor has a fallback.</summary>
    private static ModelSide Bands(FactorReader factor, double[] breaks)
    {
        SideRow[] missing = factor.RatesMissing ? [SideRow.Missing] : [];
        SideRow[] rows = [.. BandRows(breaks), .. missing];
        int? PlaceOf(SideRow row) => factor.Factor.IsBanded ? factor.PlaceOf(row.Label) ?? factor.Fallback : 0;

        rows = Array.FindAll(rows, row => PlaceOf(row) is not null);
        var values = rows.Select(row => new FactorValue(PlaceOf(row)!.Value, row.IsMissing ? double.NaN : row.From));
        return new ModelSide(new BookSide(factor.Column, SideKind.Bands, rows), [.. values]);
    }

    private static IEnumerable<SideRow> BandRows(IReadOnlyList<double> breaks)
    {
        double[] bounds = [double.NegativeInfinity, .. breaks, double.PositiveInfinity];
        var labels = TableAxis.OfBands(breaks, hasMissingRow: false).Labels;
        return labels.Select((label, band) => new SideRow(label) { From = bounds[band], Below = bounds[band + 1] });
    }

    /// <summary>
    /// The model refuses a band that held no policy. In the book it is referred, and has no relativity.
    /// </summary>
    private static IEnumerable<BookMark> EmptyBands(FactorReader factor)
    {
        if (!factor.Factor.IsBanded || factor.Fallback is not null)
            return [];

        return from band in BandRows(factor.Factor.Breaks)
            where factor.PlaceOf(band.Label) is null
            let side = new BookSide(factor.Column, SideKind.Bands, [band])
            select new BookMark(Declines: false, Peril: "", [side], NoPolicy);
    }

    private RateBook Frame(RateTable[] tables)
    {
        var commercial = _tariff.Commercial ?? CommercialLoadings.None;
        BookPeril PerilOf(PerilRating peril, PerilSteps steps)
        {
            double fitted = Math.Exp(peril.Components.Sum(component => component.Intercept));
            double rate = fitted * steps.PureOverFitted * steps.LoadedOverPure / commercial.ShareLeft;
            return new BookPeril(peril.Peril, rate, TechnicalPremium.TaxOf(_tariff, peril.Peril));
        }

        var inTables = tables.SelectMany(table => table.Sides).Select(side => side.Column).ToHashSet();
        FactorReader[] read = Array.FindAll(_reader.Factors, factor => inTables.Contains(factor.Column));
        BookFactor FactorOf(FactorReader factor) =>
            new(factor.Column, factor.TakesNumber)
            {
                Age = factor.Factor.Age,
                MissingCodes = factor.Factor.MissingCodes,
                StandIn = factor.Rated.MissingStandIn,
            };

        return new RateBook(
            [.. _tariff.Rating.Perils.Zip(_tariff.StepsByPeril(), PerilOf)],
            [.. read.Select(FactorOf)],
            tables,
            [.. read.SelectMany(EmptyBands)]
        )
        {
            StatedFee = PolicyAmounts.Of(_tariff).Fee,
            StatedMinimum = PolicyAmounts.Of(_tariff).Minimum,
            Coefficient = _tariff.Coefficient,
            Covers = _tariff.Covers,
            IsOfWholePolicy = _tariff.Rating.Perils.Count == 1 && _tariff.Covers.Count == 0,
        };
    }

    /// <summary>The terms on the same factors make one table, on all their bounds together.</summary>
    private IEnumerable<RateTable> TablesOf(PerilRating peril)
    {
        bool HasSlope(Term term) =>
            term.Sides.Count == 0
            && term.Factors.Any(column => _reader.Factors[_reader.IndexOf(column)].Factor.IsNumeric);

        string ColumnsOf(Term term) => string.Join('\n', term.Factors.Order(StringComparer.Ordinal));

        var terms = peril.Components.SelectMany(component => component.Terms);
        var byTable = terms.GroupBy(term => (ColumnsOf(term), HasSlope(term)), (_, alike) => alike.ToArray());
        return byTable.OrderBy(alike => alike[0].Factors.Count).Select(alike => TableOf(peril.Peril, alike));
    }

    private RateTable TableOf(string peril, Term[] terms)
    {
        double[]? BreaksOf(string column)
        {
            if (terms[0].Sides.Count == 0)
                return null;

            var breaks =
                from term in terms
                from side in term.Factors.Zip(term.Sides)
                where side.First == column
                from bound in side.Second.Breaks
                select bound;
            return [.. breaks.Distinct().Order()];
        }

        int[] factors = [.. terms[0].Factors.Select(_reader.IndexOf)];
        var sides = Array.ConvertAll(factors, factor =>
            SideOf(_reader.Factors[factor], BreaksOf(_reader.Factors[factor].Column))
        );
        int cells = sides.Aggregate(1, (product, side) => product * side.Values.Length);
        var table = new RateTable(peril, [.. sides.Select(side => side.Side)], new double[cells]);

        StoredTerm[] stored = Array.ConvertAll(terms, term => StoredTerm.Of(term, _reader));
        bool holdsExponents = table.Sides.Any(side => side.Kind == SideKind.Power);
        var risk = new FactorValue[_reader.Length];
        return table.With(cell =>
        {
            foreach (var (side, row) in table.RowsOf(cell).Index())
                risk[factors[side]] = sides[side].Values[row];
            double effect = stored.Sum(term => term.Effect(risk));
            return holdsExponents ? effect : Math.Exp(effect);
        });
    }

    /// <summary>A factor's side, and for each of its rows a value that the model reads there.</summary>
    private sealed record ModelSide(BookSide Side, FactorValue[] Values);
}
