using Xunit.Sdk;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The assertions that every numerical test rests on can fail, and say which figure did.</summary>
public class ExpectTests
{
    [Theory]
    [InlineData(100, 100.2)]
    [InlineData(100, null)]
    [InlineData(0, 1e-300)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(double.PositiveInfinity, 100.0)]
    public void A_wrong_or_missing_figure_fails_by_its_name(double expected, double? premium) =>
        Assert.StartsWith("premium:", Assert.Throws<FailException>(() => Close(expected, premium, 1e-3)).Message);

    [Fact]
    public void A_wrong_figure_in_a_list_is_named_by_its_place()
    {
        double[] premiums = [100, 205];
        var failure = Assert.Throws<FailException>(() => Within([100, 200], premiums, 1));
        Assert.Equal("Figure 2 of premiums: expected 200 ± 1, got 205", failure.Message);
    }

    [Fact]
    public void Lists_that_are_empty_or_of_different_lengths_fail()
    {
        Assert.Throws<TrueException>(() => Close([], []));
        Assert.Throws<TrueException>(() => Close([1], [1, 2]));
    }
}
