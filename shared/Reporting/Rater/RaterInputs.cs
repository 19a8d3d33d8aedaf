using Ratewright.Tariff.Engine;
using SpreadCheetah.Validations;

namespace Ratewright.Reporting;

/// <summary>The cells in which a policy is entered. They start with an ordinary one.</summary>
internal sealed class RaterInputs
{
    /// <summary>The row of their heading, under the title and its notes.</summary>
    public const int FirstRow = 5;

    private const string Yes = "Yes";

    private readonly RaterSheet _sheet;
    private readonly TestPolicy _first;
    private readonly Dictionary<string, string> _cellOfColumn = new(Level.Equality);
    private readonly List<string> _holds = [];

    public RaterInputs(RaterSheet sheet, CoverSet covers, TestPolicy first)
    {
        _sheet = sheet;
        _first = first;
        sheet.AddHeading("Policy", "", "");
        foreach (string cover in covers.Names)
        {
            int row = sheet.Add($"Cover: {cover}", new Styled(Yes, Look.LevelInput));
            sheet.Validate('B', row, DataValidation.ListValues([Yes, "No"]));
            CoverCells.Add(sheet.Cell('B', row));
            _holds.Add($"LOWER({sheet.Cell('B', row)})=\"yes\"");
        }
    }

    /// <summary>By cover.</summary>
    public List<string> CoverCells { get; } = [];

    /// <summary>Whether the policy holds one of some covers. A null stands for every policy.</summary>
    public string HoldsAny(params int?[] covers)
    {
        if (_holds.Count == 0 || covers.Contains(null))
            return "TRUE";
        return covers.Length == 0 ? "FALSE" : $"OR({string.Join(',', covers.Select(cover => _holds[cover!.Value]))})";
    }

    /// <summary>The cell for a column, if some factor has asked for it already.</summary>
    public string? Find(string column) => _cellOfColumn.GetValueOrDefault(column);

    /// <param name="choices">Where the levels stand on their sheet.</param>
    public string AddLevel(FactorReader factor, (RaterSheet Sheet, int FirstRow, int Count) choices, string hint)
    {
        string first = FirstValue(factor.Column)?.Level ?? factor.LevelsOfPolicies.FirstOrDefault("");
        int row = _sheet.Add(factor.Column, new Styled(first, Look.LevelInput), new Styled(hint, Look.Note));
        string range = $"A{choices.FirstRow}:A{choices.FirstRow + Math.Max(1, choices.Count) - 1}";
        var list = DataValidation.ListValuesFromCells(choices.Sheet.Name, range);
        list.ShowErrorAlert = factor.Fallback is null && factor.Factor.Location is null;
        _sheet.Validate('B', row, list);
        return _cellOfColumn[factor.Column] = _sheet.Cell('B', row);
    }

    /// <param name="otherwise">What it starts with if the first policy does not have the column.</param>
    public string AddColumn(string column, double? otherwise, string hint)
    {
        double? first = FirstValue(column) is { Number: var given } ? (double.IsNaN(given) ? null : given) : otherwise;
        return _cellOfColumn[column] = AddNumber(column, first, hint);
    }

    public string AddNumber(string label, double? first, string hint) =>
        _sheet.Cell('B', _sheet.Add(label, new Styled(first, Look.NumberInput), new Styled(hint, Look.Note)));

    private RiskValue? FirstValue(string column) =>
        _first.Values.Cast<RiskValue?>().FirstOrDefault(value => Level.SameName(value!.Value.Column, column));
}
