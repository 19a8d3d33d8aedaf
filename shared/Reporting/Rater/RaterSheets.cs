using System.Drawing;
using SpreadCheetah;
using SpreadCheetah.Styling;

namespace Ratewright.Reporting;

/// <summary>The rater's sheets, in their order.</summary>
internal sealed class RaterSheets
{
    private static readonly Color Accent = Color.FromArgb(0x1F, 0x5F, 0x99);
    private static readonly Color InputFill = Color.FromArgb(0xFF, 0xF8, 0xDC);
    private static readonly Color Soft = Color.FromArgb(0x5A, 0x66, 0x75);

    /// <summary>The inputs, and the price.</summary>
    public RaterSheet Quote { get; } = new("Quote", 26, 20, 34, 3, 24, 14, 14);

    /// <summary>From the base rates to the premium.</summary>
    public RaterSheet Steps { get; } = new("Steps", 46, 34, 14, 14, 12);

    /// <summary>The base rates, relativities and loadings, which the steps read.</summary>
    public RaterSheet Tables { get; } = new("Tables", 44, 24, 24);

    /// <summary>The levels of the drop-down lists, and the edges of the bands.</summary>
    public RaterSheet Levels { get; } = new("Levels", 60, 16, 16);

    /// <summary>How the inputs are read, and the reasons to refuse or to warn.</summary>
    public RaterSheet Checks { get; } = new("Checks", 70, 20, 14, 14);

    public async Task WriteAsync(Stream stream)
    {
        var options = new SpreadCheetahOptions { PreserveStringWhitespace = true, WriteCellReferenceAttributes = true };
        await using var workbook = await Spreadsheet.CreateNewAsync(stream, options);
        var styles = Enum.GetValues<Look>().ToDictionary(look => look, look => workbook.AddStyle(StyleOf(look)));
        foreach (var sheet in new[] { Quote, Steps, Tables, Levels, Checks })
            await sheet.WriteAsync(workbook, styles);
        await workbook.FinishAsync();
    }

    private static Style StyleOf(Look look) =>
        look switch
        {
            Look.Title => new() { Font = { Bold = true, Size = 13 } },
            Look.Heading => Heading(HorizontalAlignment.Left),
            Look.NumberHeading => Heading(HorizontalAlignment.Right),
            Look.Note => new()
            {
                Font = { Color = Soft },
                Alignment = { Horizontal = HorizontalAlignment.Left, Indent = 1 },
            },
            Look.LevelInput => Input(NumberFormat.Custom("@")),
            Look.NumberInput => Input(null),
            Look.Ratio => new() { Format = NumberFormat.Custom("#,##0.0000") },
            Look.Money => new() { Format = NumberFormat.Custom("#,##0.00") },
            Look.Total => new() { Font = { Bold = true }, Format = NumberFormat.Custom("#,##0.00") },
            Look.Message => new() { Font = { Color = Color.Firebrick } },
            _ => new(),
        };

    private static Style Heading(HorizontalAlignment alignment) =>
        new()
        {
            Font = { Bold = true, Color = Color.White },
            Fill = { Color = Accent },
            Alignment = { Horizontal = alignment },
        };

    private static Style Input(NumberFormat? format) =>
        new()
        {
            Fill = { Color = InputFill },
            Format = format,
            Alignment = { Horizontal = HorizontalAlignment.Right },
            Border = { Bottom = { BorderStyle = BorderStyle.Thin, Color = Color.LightGray } },
        };
}
