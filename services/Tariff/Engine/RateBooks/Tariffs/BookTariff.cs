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
        var assumed =
            from factor in book.Factors
            where factor.Assumed is not null
            select new AssumedLevel(factor.Column, factor.Assumed!);
        bool hasPolicyAmounts = book.Fee > 0 || book.Minimum > 0;
        return new LoadedTariff(rating, [.. book.Perils.Select(Taxed)], book.Coefficient)
        {
            Commercial = hasPolicyAmounts ? new CommercialLoadings(book.Fee, Commission: 0, book.Minimum) : null,
            Covers = book.IsOfWholePolicy && model is null ? [] : book.Covers,
            RateBook = new RateBookParts
            {
                Model = model?.Rating,
                ModelLoadings = model?.Loadings ?? [],
                Rules = [.. book.Marks.Select(RuleOf), .. Unrated(book, factors)],
                Assumed = [.. assumed],
            },
        };
    }

    private static Term TermOf(RateTable table, Dictionary<string, StoredFactor> factors)
    {
        int[][] rows = Array.ConvertAll(table.Sides, side => factors[side.Column].RowsOf(side, table.MustListAll));
        double EffectAt(int row, int column) =>
            row == BookSide.NoRow || column == BookSide.NoRow ? 0 : table.EffectOf(table.CellAt(row, column));

        int[] columns = table.IsPair ? rows[1] : [0];
        double[] effects = [.. from row in rows[0] from column in columns select EffectAt(row, column)];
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
        // Several tables may lack the same values, and a record compares its lists by reference.
        static string KeyOf(RuleSide side) => $"{side.Column}\n{side.From}\n{side.Below}\n{string.Concat(side.Levels)}";

        return rules.DistinctBy(rule => (rule.Peril, KeyOf(rule.Sides[0])));
    }
}
