namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Makes a rate book a tariff like any other, to quote, publish, compare, monitor and export.</summary>
internal static class BookTariff
{
    private const string Name = "rate book";

    /// <param name="model">What gives the pure premium; null for none.</param>
    public static LoadedTariff Of(RateBook book, LoadedTariff? model)
    {
        var factors = book.Factors.ToDictionary(factor => factor.Column, factor => new StoredFactor(factor, book));
        PerilRating Rated(BookPeril peril)
        {
            var terms = book.Tables.Where(table => table.Peril == peril.Name).Select(table => TermOf(table, factors));
            return new PerilRating(
                peril.Name,
                [new Component(Response.PurePremium, Link.Log, Math.Log(peril.Base), [.. terms])]
            );
        }

        static PerilLoadings Taxed(BookPeril peril) =>
            new(peril.Name, peril.Tax is { } rate and > 0 ? [new Loading(StepKind.Tax, rate)] : []);

        var rating = new Rating(
            Name,
            [.. factors.Values.Select(factor => factor.Rated)],
            [.. book.Perils.Select(Rated)]
        );
        return new LoadedTariff(rating, [.. book.Perils.Select(Taxed)], book.Coefficient)
        {
            Commercial = book.Fee > 0 || book.Minimum > 0 ? new CommercialLoadings(book.Fee, 0, book.Minimum) : null,
            Covers = book.IsOfWholePolicy && model is null ? [] : book.Covers,
            RateBook = new RateBookParts
            {
                Model = model?.Rating,
                ModelLoadings = model?.Loadings ?? [],
                Rules = [.. book.Marks.Select(RuleOf), .. Unrated(book, factors)],
                Assumed =
                [
                    .. book
                        .Factors.Where(factor => factor.Assumed is not null)
                        .Select(factor => new AssumedLevel(factor.Column, factor.Assumed!)),
                ],
            },
        };
    }

    private static Term TermOf(RateTable table, Dictionary<string, StoredFactor> factors)
    {
        int[][] rows = Array.ConvertAll(table.Sides, side => factors[side.Column].RowsOf(side, table.MustListAll));
        double EffectAt(int row, int column) =>
            row == BookSide.NoRow || column == BookSide.NoRow ? 0 : table.EffectOf(table.CellAt(row, column));

        double[] effects = [.. rows[0].SelectMany(_ => table.IsPair ? rows[1] : [0], EffectAt)];
        var term = new Term([.. table.Sides.Select(side => side.Column)], new CoefficientTable(effects));
        bool isBanded = table.Sides.Any(side =>
            side.Kind == SideKind.Bands && factors[side.Column].Rated.Factor.IsNumeric
        );
        TableSide SideOf(BookSide side) => new(factors[side.Column].BreaksOf(side, table.MustListAll), []);
        return isBanded ? term with { Sides = [.. table.Sides.Select(SideOf)] } : term;
    }

    private static CellRule RuleOf(BookMark mark) =>
        new(mark.Declines ? RuleAction.Decline : RuleAction.Refer, [.. mark.Sides.Select(StoredFactor.Marked)])
        {
            Peril = mark.Peril,
            Reason = mark.Reason,
        };

    /// <summary>A stored table has a row for every value, so what the book leaves out is refused by a rule.</summary>
    private static IEnumerable<CellRule> Unrated(RateBook book, Dictionary<string, StoredFactor> factors)
    {
        var rules =
            from table in book.Tables
            from side in table.Sides
            where table.MustListAll || side.IsSlope
            from unlisted in factors[side.Column].Unlisted(side)
            select new CellRule(RuleAction.Unrated, [unlisted])
            {
                Peril = book.Covers.Count > 0 && !book.IsOfWholePolicy ? table.Peril : "",
            };
        return rules.DistinctBy(rule =>
            (rule.Peril, rule.Sides[0] with { Levels = Array.Empty<string>() }, string.Concat(rule.Sides[0].Levels))
        );
    }
}
