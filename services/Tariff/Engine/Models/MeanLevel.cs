namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Gives a factor one more level, at which a policy pays the portfolio's mean.</summary>
/// <remarks>If every policy were quoted at that level, each peril's claims and cost would stay as they are.</remarks>
internal static class MeanLevel
{
    public static bool IsWantedBy(CodedFactor factor) =>
        factor.Factor.NamesMean && !factor.Rated.Levels.Contains(Level.Of(factor.Factor.Fallback), Level.Equality);

    public static Rating Add(Rating rating, CodedFactor factor, ModelFrame frame, Calculation calculation)
    {
        var reader = new RiskReader(rating.Factors);
        var scorer = new RatingScorer(rating, frame.Data, calculation.Aside());
        PerilRating WithLevel(PerilRating peril, Peril held)
        {
            // By row, the product of the components so far: as fitted, and with every policy at the new level.
            double[] fitted = [.. held.AsRecorded(frame.Weights)];
            double[] atMean = [.. fitted];
            double[] years = factor.Categories!.Sum(fitted);
            List<Component> components = [];
            foreach (var component in peril.Components)
            {
                var ofFactor = component.Terms.Where(term => term.Factors.Contains(factor.Column));
                Side[] sides = [.. ofFactor.Select(term => new Side(term, factor.Column, reader, years))];
                Component With(Func<Side, Term> change)
                {
                    Term Changed(Term term) =>
                        Array.Find(sides, side => side.Term == term) is { } side ? change(side) : term;

                    return component with
                    {
                        Terms = [.. component.Terms.Select(Changed)],
                    };
                }

                scorer.Rates([component], fitted);
                scorer.Rates([With(side => side.AllAtMean())], atMean);

                // The mean of the logarithms is below the logarithm of the mean. The first table takes the difference.
                bool canShift = sides.Length > 0 && component.Link == Link.Log;
                double shortfall = canShift ? fitted.Sum() / atMean.Sum() : 1;
                atMean = Array.ConvertAll(atMean, amount => amount * shortfall);
                components.Add(With(side => side.WithMeanRow(side == sides[0] ? Math.Log(shortfall) : 0)));
            }

            return peril with
            {
                Components = components,
            };
        }

        RatingFactor Extended(RatingFactor rated) =>
            rated with
            {
                Factor = rated.Factor with { Fallback = Factor.MeanLevel },
                Levels = [.. rated.Levels, Factor.MeanLevel],
            };
        return rating with
        {
            Factors =
            [
                .. rating.Factors.Select(rated => rated.Factor.Column == factor.Column ? Extended(rated) : rated),
            ],
            Perils = [.. rating.Perils.Zip(frame.Data.Perils, WithLevel)],
        };
    }

    /// <summary>A term's table, seen from the factor's side of it.</summary>
    private sealed class Side
    {
        private readonly int _side;
        private readonly int _rows;

        // By row of the other side, the mean coefficient over the factor's levels. A main effect has one.
        private readonly double[] _means;

        /// <param name="years">By level.</param>
        public Side(Term term, string column, RiskReader reader, double[] years)
        {
            Term = term;
            _side = term.Factors[0] == column ? 0 : 1;
            var axis = StoredTerm.Of(term, reader).Layout.Axes[_side];
            _rows = axis.Labels.Count;
            int others = term.Table.Coefficients.Count / _rows;
            double MeanAt(int other)
            {
                int CellOf(int row) => _side == 0 ? row * others + other : other * _rows + row;
                var weighted = years.Select(
                    (own, level) => own * term.Table.Coefficients[CellOf(axis.RowOf(new FactorValue(level)))]
                );
                return weighted.Sum() / years.Sum();
            }

            _means = Array.ConvertAll(Selection.All(others), MeanAt);
        }

        public Term Term { get; }

        public Term AllAtMean() => Term with { Table = Table(_rows, (_, other) => _means[other]) };

        public Term WithMeanRow(double shift)
        {
            double CoefficientAt(int row, int other) =>
                row == _rows
                    ? _means[other] + shift
                    : Term.Table.Coefficients[_side == 0 ? row * _means.Length + other : other * _rows + row];
            TableSide Extended(TableSide own, int side) =>
                side == _side && own.LevelRows.Count > 0 ? own with { LevelRows = [.. own.LevelRows, _rows] } : own;
            return Term with { Table = Table(_rows + 1, CoefficientAt), Sides = [.. Term.Sides.Select(Extended)] };
        }

        private CoefficientTable Table(int rows, Func<int, int, double> coefficientAt)
        {
            int others = _means.Length;
            double At(int cell) =>
                _side == 0 ? coefficientAt(cell / others, cell % others) : coefficientAt(cell % rows, cell / rows);
            return new CoefficientTable(Array.ConvertAll(Selection.All(rows * others), At));
        }
    }
}
