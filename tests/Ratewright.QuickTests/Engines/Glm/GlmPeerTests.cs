using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.GlmFits;

namespace Ratewright.Tests;

/// <summary>Fits with interactions on one synthetic book, against R.</summary>
public class GlmPeerTests
{
    private static readonly string Book = Books.Synthetic(6_000);

    [Fact]
    public void A_Poisson_frequency_agrees_with_R()
    {
        var r = InR(
            "glm(claims ~ zone * use + use * age + offset(log(years)), poisson, data, control = tight)",
            "AIC(m), drop1(m)['zone:use', 'Deviance'] - deviance(m)"
        );
        var fit = FitCrossed(new("")).Components[0];

        AssertAgrees(r, fit, 1e-6);
        Close(r.Further[0], fit.Aic, 1e-6);
        Close(r.Further[1], fit.Terms[3].DropTest!.DevianceIncrease, 1e-6);
    }

    [Fact]
    public void A_gamma_severity_agrees_with_R()
    {
        var r = InR(
            "glm(cost / claims ~ zone * use + use * age, Gamma('log'), paid, weights = claims, control = tight)",
            "AIC(m), summary(m)$dispersion"
        );
        var fit = FitCrossed(new("")).Components[1];

        AssertAgrees(r, fit, 1e-5);
        Close(r.Further[0], fit.Aic, 1e-5);
        Close(r.Further[1], fit.Dispersion, 1e-5);
    }

    [Fact]
    public void A_negative_binomial_frequency_agrees_with_R()
    {
        var r = InR(
            "MASS::glm.nb(claims ~ zone * use + use * age + offset(log(years)), data, control = tight)",
            "AIC(m), m$theta"
        );
        var fit = FitCrossed(new("") { Frequency = CountLaw.NegativeBinomial }).Components[0];

        AssertAgrees(r, fit, 1e-5);
        Close(r.Further[0], fit.Aic, 1e-5);
        Close(r.Further[1], fit.Shape, 1e-5);
    }

    [Fact]
    public void A_Tweedie_pure_premium_agrees_with_R()
    {
        var r = InR(
            "glm(cost / years ~ zone * use + use * age, statmod::tweedie(1.4, 0), data, weights = years, "
                + "control = tight)"
        );
        AssertAgrees(r, FitCrossed(new("", Method.Tweedie) { Power = 1.4 }).Components[0], 1e-5);
    }

    [Fact]
    public void The_1971_model_and_its_subpopulation_agree_with_R()
    {
        const string Script = """
            options(contrasts = c("contr.sum", "contr.poly"))
            m <- lm(log10(claims / years + 1) ~ zone * use + age, data)
            say(coef(m)[1:2])
            say(sqrt(diag(vcov(m)))[1:2])
            say(drop1(m, ~ ., test = "F")[c("zone", "use", "age", "zone:use"), "F value"])
            say(logLik(m))
            say(coef(lm(log10(claims / years + 1) ~ zone + age, data[data$use == "U1", ]))[1:2])
            """;
        double[][] r = RScript.Numbers(Script, [Book]);
        var model = new Model("", Method.Survey1971)
        {
            Interactions = [Crossed[0]],
            Subpopulations = [new("use", ["U1"])],
        };
        var surveys = Fit(Books.Data(Book), Factors, model).Surveys;
        var (whole, part) = (surveys[0], surveys[1]);
        var firstZone = whole.Terms[0].Effects[0];

        Close(r[0], [whole.CentringTerm, firstZone.Effect], 1e-7);
        Close(r[1], [whole.CentringStandardError, firstZone.StandardError], 1e-7);
        Close(r[2], whole.Terms.Select(term => term.FStatistic!.Value), 1e-7);
        Close(r[3], [whole.LogLikelihood], 1e-7);
        Close(r[4], [part.CentringTerm, part.Terms[0].Effects[0].Effect], 1e-7);
    }

    private static ModelFit FitCrossed(Model model) =>
        Fit(Books.Data(Book), Factors, model with { Interactions = Crossed });

    /// <param name="further">More figures of the model, which is named m.</param>
    private static PeerFit InR(string model, string further = "")
    {
        string script = $"""
            tight <- glm.control(1e-13, 100)
            paid <- data[data$cost > 0, ]
            m <- {model}
            picked <- c("(Intercept)", "zoneZ2", "age", "zoneZ3:useU1", "useU2:age")
            say(coef(m)[picked])
            say(sqrt(diag(vcov(m)))[picked])
            say(deviance(m), m$null.deviance, c({further}))
            """;
        double[][] lines = RScript.Numbers(script, [Book]);
        return new PeerFit(lines[0], lines[1], Deviance: lines[2][0], NullDeviance: lines[2][1], lines[2][2..]);
    }

    private static void AssertAgrees(PeerFit r, ComponentFit fit, double tolerance)
    {
        // The levels that the script picks, in its order.
        var picked = new[]
        {
            fit.Terms[0].Levels[2],
            fit.Terms[2].Levels[0],
            fit.Terms[3].Levels[10],
            fit.Terms[4].Levels[2],
        };
        double[] coefficients = [fit.Intercept, .. picked.Select(level => level.Coefficient)];
        double[] standardErrors = [fit.InterceptStandardError, .. picked.Select(level => level.StandardError!.Value)];
        Close(r.Coefficients, coefficients, tolerance);
        Close(r.StandardErrors, standardErrors, tolerance);
        Close(r.Deviance, fit.Deviance, tolerance);
        Close(r.NullDeviance, fit.NullDeviance, tolerance);
    }

    private sealed record PeerFit(
        double[] Coefficients,
        double[] StandardErrors,
        double Deviance,
        double NullDeviance,
        double[] Further
    );
}
