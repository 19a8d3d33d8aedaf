using CsCheck;
using Ratewright.Numerics;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;

namespace Ratewright.Tests;

/// <summary>Edits to a study file's text, and the faults that are found in it without any data.</summary>
public sealed class StudyDocumentTests
{
    private const string Commented = """
        # Motor 🚗, for the board
        name: Motor  # its title
        factors:  # known at the point of sale
        - Zone  # four zones
        - column: Age  # in years
          breaks: [26, 70]
        - {column: Use, base: "Private, own"}  # two uses
        projection:  # to be filled in
        tariff:
          # agreed in March
          loadings: {expenses: 0.1,  # of the pure premium
            fixedExpense: 40 }
        """;

    private static readonly Limits Limits = new Calculation().Limits;

    [Fact]
    public void An_edit_rewrites_only_its_own_characters()
    {
        var study = new StudyDocument(Commented, Limits)
            .With("factors[0].base", "Town")
            .Without("factors[1].breaks")
            .With("factors[1].transform", "smooth")
            .With("factors[3].column", "Power")
            .With("projection.to", "2027")
            .With("tariff.loadings.fixed_expense", "45")
            .Without("tariff.loadings.expenses")
            .With("tariff.review.max_increase", "0.15")
            .With("rate_book.selections[0]", "{factor: Zone}");

        Assert.Equal(
            """
            # Motor 🚗, for the board
            name: Motor  # its title
            factors:  # known at the point of sale
            - {column: Zone, base: Town}  # four zones
            - column: Age  # in years
              transform: smooth
            - {column: Use, base: "Private, own"}  # two uses
            - {column: Power}
            projection: {to: 2027}  # to be filled in
            tariff:
              # agreed in March
              loadings: {  # of the pure premium
                fixedExpense: 45 }
              review:
                max_increase: 0.15
            rate_book:
              selections:
                - {factor: Zone}
            """,
            study.Text
        );
    }

    [Fact]
    public void Any_run_of_edits_gives_the_study_that_the_same_edits_to_its_message_give()
    {
        var runs = Gen.Select(Gen.Int[0, 6], Gen.Int[1, 9]).Array[1, 12];
        Seeded.ForAll(runs, cases: 300, edits =>
        {
            var study = new StudyDocument(Commented, Limits);
            var expected = SpecOf(study);
            foreach (var (kind, number) in edits)
                study = Edit(study, expected, kind, number);

            Assert.Equal(expected, SpecOf(study));
            Assert.Contains("# Motor 🚗, for the board\nname: Motor  # its title", study.Text);
            Assert.Contains("# agreed in March", study.Text);
        });
    }

    [Fact]
    public void A_file_with_anchors_is_changed_only_as_text() =>
        Assert.Contains(
            "anchors",
            Assert.Throws<StudyFileException>(() => new StudyDocument("name: &a x\ncurrency: *a", Limits)).Reason
        );

    [Theory]
    [InlineData("tariff:\n  loadings:\n    tax: 0.1\n    expenses: 15", 4, "must be a ratio, such as 0.33")]
    [InlineData("name: a\nprojection:\n  severity_trend: 0.04", 2, "projection.to: is needed with a severity_trend")]
    [InlineData("projection:\n  to: 2027\n  frequency_trend: 4", 3, "must be an annual rate")]
    [InlineData("tariff:\n  review:\n    max_decrease: -0.1", 3, "without a sign")]
    [InlineData("tariff:\n  folds: 0\n  loadings: {commission: 0.6, profit: 0.5}", 3, "110% of the premium")]
    [InlineData("factors:\n- a\n- {column: b, breaks: [70, 26]}", 3, "increasing order")]
    [InlineData("factors:\n- column: b\n  breaks: [26]\n  transform: log", 4, "takes no breaks")]
    [InlineData("name: a\ntrend: 0.04", 2, "'projection.severity_trend'")]
    [InlineData("projection: {trend: 0.04}", 1, "the nearest valid key is 'severity_trend'")]
    [InlineData("large_losses: {ceiling: 5}", 1, "large_losses.ceiling")]
    public void A_fault_that_needs_no_data_is_found_at_its_line(string text, int line, string words)
    {
        var fault = Assert.Throws<StudyFileException>(() =>
            StudyFile.Parse(text, "", new SentFiles([]), Limits).Checked()
        );
        Assert.Equal(line, fault.Line);
        Assert.Contains(words, fault.Reason);
    }

    [Theory]
    [InlineData("Expo", "Exposure")]
    [InlineData("Zoen", "Zone")]
    [InlineData("PolicyYear", "Year")]
    [InlineData("Region", null)]
    public void A_name_is_suggested_only_if_it_could_have_been_meant(string typed, string? meant) =>
        Assert.Equal(meant, Portfolios.Spelling.Likeliest(typed, ["Year", "Zone", "Exposure", "Premium"]));

    [Theory]
    [InlineData("tariff/loaded", "loadings.expenses", "tariff.loadings.expenses")]
    [InlineData("projection", "development[1].period", "projection.development[1].period")]
    [InlineData("rate-book", "settings.selections[0]", "rate_book.selections[0]")]
    [InlineData("tariff/model/first", "factors[2].base", "factors[2].base")]
    [InlineData("tariff/model/first", "model.power", "tariff.models")]
    [InlineData("large-losses", "portfolio_id", "large_losses")]
    public void A_steps_failure_is_traced_to_its_key(string step, string field, string key) =>
        Assert.Equal(key, StepKeys.Of(new StepFailure { Step = step, Field = field }));

    [Fact]
    public void The_reference_describes_every_key_and_links_to_sections_that_it_has()
    {
        var keys = KeyReference.Sections.SelectMany(section => section.Keys).ToArray();
        Assert.All(keys, key => Assert.NotEmpty(key.Meaning));
        Assert.Empty(
            keys.Select(key => key.Section).OfType<string>().Except(KeyReference.Sections.Select(part => part.Path))
        );
        var review = KeyReference.Sections.Single(section => section.Path == "tariff.review");
        Assert.Contains(
            "everyone",
            review.Keys.Single(key => key.Name == "restore").Choices.Select(choice => choice.Word)
        );
    }

    private static StudySpec SpecOf(StudyDocument study) =>
        StudyFile.Parse(study.Text, "", new SentFiles([]), Limits).Spec;

    /// <summary>Makes one edit to the text, and the same to the message.</summary>
    private static StudyDocument Edit(StudyDocument study, StudySpec spec, int kind, int number)
    {
        int place = number % Math.Max(spec.Factors.Count, 1);
        switch (kind)
        {
            case 0:
                spec.Factors.Add(new Tariff.V1.Factor { Column = $"a: {number}" });
                return study.With($"factors[{spec.Factors.Count - 1}].column", StudyDocument.Scalar($"a: {number}"));
            case 1 when spec.Factors.Count > 0:
                spec.Factors.RemoveAt(place);
                return study.Without($"factors[{place}]");
            case 2 when spec.Factors.Count > 0:
                spec.Factors[place].Breaks.Clear();
                spec.Factors[place].Breaks.Add(number);
                return study.With($"factors[{place}].breaks", $"[{number}]");
            case 3 when spec.Factors.Count > 0:
                spec.Factors[place].Breaks.Clear();
                return study.Without($"factors[{place}].breaks");
            case 4:
                spec.LargeLosses = new() { Cap = number };
                return study.With("large_losses.cap", $"{number}");
            case 5:
                spec.LargeLosses = null;
                return study.Without("large_losses.cap");
            default:
                spec.Tariff.Loadings.MinimumPremium = number;
                return study.With("tariff.loadings.minimum_premium", $"{number}");
        }
    }
}
