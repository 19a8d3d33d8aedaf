namespace Ratewright.Portfolios;

/// <summary>Reads a column of words for yes and no as 1 and 0.</summary>
internal static class YesOrNo
{
    private static readonly string[] Yes =
    [
        "yes",
        "y",
        "true",
        "t",
        "oui",
        "vrai",
        "ja",
        "j",
        "wahr",
        "si",
        "sí",
        "sì",
        "sim",
    ];
    private static readonly string[] No =
    [
        "no",
        "n",
        "false",
        "f",
        "non",
        "faux",
        "nein",
        "nee",
        "nej",
        "falsch",
        "não",
    ];

    /// <returns>
    /// By code, with NaN for a missing cell; null unless the column holds such words and nothing else.
    /// </returns>
    public static double[]? Read(TextColumn column)
    {
        List<double> values = [];
        for (int code = 0; code < column.Distinct; code++)
        {
            string cell = column.TextOfCode(code);
            if (Yes.Contains(cell, Level.Equality))
                values.Add(1);
            else if (No.Contains(cell, Level.Equality))
                values.Add(0);
            else if (NumberText.Parse(cell).IsMissing)
                values.Add(double.NaN);
            else
                return null;
        }

        return values.TrueForAll(double.IsNaN) ? null : [.. values];
    }
}
