using System.Globalization;

namespace Ratewright.Tariffs;

/// <summary>Reads a value of one factor as its tables need it, for a fit and for a quote alike.</summary>
internal sealed class FactorReader
{
    /// <summary>A rate book's row for every level that it does not list.</summary>
    public const string OtherLevel = "(other)";

    private readonly Dictionary<string, int> _levels = new(Level.Equality);
    private readonly Bands? _bands;
    private readonly bool _isOfRateBook;

    /// <param name="isOfRateBook">Its levels were listed, and not fitted, which changes only the messages.</param>
    public FactorReader(RatingFactor rated, bool isOfRateBook = false)
    {
        Rated = rated;
        _isOfRateBook = isOfRateBook;
        _bands = Factor.IsBanded ? new Bands(Factor.Breaks) : null;
        bool hasLevels = rated.Levels.Count > 0;
        Require.That(Factor.IsNumeric != hasLevels, "rating", $"'{Column}' needs either levels or a transform");

        var empty = rated.EmptyLevels.ToHashSet();
        foreach (var (index, level) in rated.Levels.Index())
        {
            if (!empty.Contains(level))
                _levels[level] = index;
        }

        // A member may bear another group's name, so all groups are looked up before any member is entered.
        var groups = Factor
            .Groups.Where(group => _levels.ContainsKey(Level.Of(group.Name)))
            .Select(group => (Members: group.Levels, Index: _levels[Level.Of(group.Name)]))
            .ToArray();
        foreach (var (members, index) in groups)
        {
            foreach (string member in members)
                _levels[Level.Of(member)] = index;
        }
    }

    public RatingFactor Rated { get; }

    public Factor Factor => Rated.Factor;

    public string Column => Factor.Column;

    public bool TakesNumber => Factor.IsBanded || Factor.IsNumeric;

    /// <summary>Each level that it prices, or member of a group, with its place among the factor's levels.</summary>
    public IReadOnlyDictionary<string, int> Places => _levels;

    /// <summary>The levels as policies have them, in order: a group's members stand in its place.</summary>
    public IEnumerable<string> LevelsOfPolicies
    {
        get
        {
            var members = Factor.Groups.SelectMany(group => group.Levels).Select(Level.Of);
            var groups = Factor.Groups.Select(group => Level.Of(group.Name)).Except(members, Level.Equality);
            return _levels.Keys.Except(groups, Level.Equality).Order(Level.Order);
        }
    }

    /// <summary>The place at which any other level is priced; null if it is refused.</summary>
    public int? Fallback => Factor.Fallback.Length > 0 ? PlaceOf(Factor.Fallback) : null;

    /// <summary>A rate book's row for all other levels is meant for them, so it raises no warning.</summary>
    public bool WarnsOfFallback => !(_isOfRateBook && Level.SameName(Factor.Fallback, OtherLevel));

    /// <summary>What a message says of a level that is not among its own.</summary>
    public string UnknownWords => _isOfRateBook ? "the rate book lacks" : "the fit never saw";

    /// <summary>How a level that it does not list is rated, to follow the word "rated".</summary>
    public string FallbackWords =>
        Factor.Fallback switch
        {
            Factor.NewLevel when Factor.IsNested => $"by its '{Factor.Parent}' alone",
            Factor.MeanLevel => "at the portfolio's mean",
            var level => $"as '{level}'",
        };

    /// <summary>A policy without its number still has a price.</summary>
    public bool RatesMissing
    {
        get
        {
            if (Factor.Missing != Missing.OwnLevel)
                return false;

            return Factor.IsNumeric
                ? Rated.MissingStandIn is not null
                : (PlaceOf(TableAxis.MissingLabel) ?? Fallback) is not null;
        }
    }

    /// <summary>For a banded factor, each band's place; null for one that held no policy.</summary>
    public IEnumerable<int?> PlacesOfBands => (_bands?.Labels ?? []).Select(PlaceOf);

    public int? PlaceOf(string level) => _levels.TryGetValue(Level.Of(level), out int place) ? place : null;

    /// <summary>The fit saw this level.</summary>
    public bool Knows(string level) => _levels.ContainsKey(Level.Of(level));

    /// <summary>Each distinct cell of a portfolio's column.</summary>
    public FactorValue[] ReadCells(Column column, Calculation calculation) =>
        TakesNumber
            ? Array.ConvertAll(column.RequireNumbers(), number => Read(number, calculation))
            : Array.ConvertAll(column.RequireLevels(), level => Read(level, calculation));

    /// <param name="number">NaN if it is missing.</param>
    /// <param name="calculation">Is warned of a fallback, or of a number outside the fitted range.</param>
    /// <exception cref="InputException">The fit never saw the level, and the factor has no fallback.</exception>
    public FactorValue Read(double number, Calculation calculation)
    {
        if (double.IsNaN(number) || (Factor.MissingCodes.Count > 0 && Factor.MissingCodes.Contains(number)))
            return ReadMissing(calculation);
        if (double.IsInfinity(number))
            throw new InputException("values", $"'{Column}' must be finite");
        if (number < Rated.Minimum || number > Rated.Maximum)
        {
            string range = $"{Rated.Minimum} to {Rated.Maximum}";
            calculation.Warn(
                "extrapolated",
                $"'{Column}' is outside the range that the tariff was fitted on, {range}."
            );
        }

        if (Factor.IsNumeric)
            return new FactorValue(0, number, Factor.Transformed(number));
        string level = _bands?.Labels[_bands.IndexOf(number)] ?? number.ToString(CultureInfo.InvariantCulture);
        return new FactorValue(Find(level, calculation), number);
    }

    /// <inheritdoc cref="Read(double, Calculation)"/>
    public FactorValue Read(string level, Calculation calculation)
    {
        if (!TakesNumber)
            return new FactorValue(Find(Level.Of(level), calculation));
        bool meansMissing = Level.Of(level) is Level.Empty or TableAxis.MissingLabel;
        if (meansMissing && Factor.Missing == Missing.OwnLevel)
            return ReadMissing(calculation);
        throw new InputException("values", $"'{Column}' needs a number, not the level '{level}'");
    }

    private FactorValue ReadMissing(Calculation calculation)
    {
        if (Factor.Missing != Missing.OwnLevel)
            throw new InputException("values", $"'{Column}' has no value");
        if (Factor.IsBanded)
            return new FactorValue(Find(TableAxis.MissingLabel, calculation));
        return Rated.MissingStandIn is { } standIn
            ? new FactorValue(0, double.NaN, Factor.Transformed(standIn))
            : throw new InputException("values", $"'{Column}' has no value, and the fit saw no policy without one");
    }

    private int Find(string level, Calculation calculation)
    {
        if (_levels.TryGetValue(level, out int index))
            return index;
        if (Fallback is not { } fallback)
        {
            string remedy = Factor.Location is { } place ? $"; give its {place.Latitude} and {place.Longitude}" : "";
            string reason = _isOfRateBook
                ? $"the rate book has no level '{level}' of factor '{Column}'"
                : $"the fit never saw level '{level}' of factor '{Column}', which declares no fallback";
            throw new InputException("values", reason + remedy);
        }

        string message = $"A level of '{Column}' that {UnknownWords} is rated {FallbackWords}.";
        if (WarnsOfFallback)
            calculation.Warn("fallback_level", message, 1, [level]);
        return fallback;
    }
}
