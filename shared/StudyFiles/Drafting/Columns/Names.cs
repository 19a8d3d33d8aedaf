using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>
/// What a column's name suggests, in the main languages of motor insurance. The values have the last word.
/// </summary>
/// <remarks>
/// The patterns read a name as <see cref="WordsOf"/> gives it: <c>DrivAge_2</c> is <c>driv age 2</c>.
/// </remarks>
internal static partial class Names
{
    private const string Accented = "àáâãäåąæçćčďèéêëęěìíîïłñńňòóôõöøőřśšşßťùúûüůűýźżž";
    private const string Unaccented = "aaaaaaaacccdeeeeeeiiiilnnnooooooorsssstuuuuuuyzzz";

    private const string Claims = @"claim|\bclm|sinist|siniest|\bsin\b|skad|scha(e)?d|szkod|accident|\bloss(es)?\b";
    private const string Policies = @"\bpol\b|polic|poliz|polis|apolice|contra[ct]|vertrag|avtal|umow";
    private const string Vehicles = @"\bveh|\bvh\b|\bcar\b|\bauto|fahrzeug|\bkfz|veic|fordon|voertuig";
    private const string Numbering = @"(id|num(ber|mer|ero)?|no|nr|n|ref(erence)?|key)";

    public static Regex Claim { get; } = Of(Claims);

    /// <summary>A name that is no more than a word for claims, or for a count.</summary>
    public static Regex BareCount { get; } =
        Of(
            "^(claims?|clm|sinistr(es?|i|os?)|siniestros?|skad[eo]r|scha(e)?den|schades?|accidents?|losses|szkody)$",
            "^(n|nb|count|number|freq|antal|anzahl|nombre)$"
        );

    public static Regex Policy { get; } = Of(Policies);

    public static Regex Vehicle { get; } =
        Of(Vehicles, @"plate|immatric|kennzeichen|\btarga|\blic nb|\b(risk|item|unit) (id|no|nr)");

    public static Regex Id { get; } =
        Of(
            @"\b(id|uuid|guid|key|vin|identifiant|siren|iban)\b|^id(pol|claim|contr|client|veh)",
            @"^(pol(icy|ice|is|iza|izza)?|contra(c?t|to|tto)|vertrags?|versicherungsschein|apolice|customer|client|kunden?)"
                + $" ?{Numbering}?$",
            $"^{Numbering} (de |di |du )?(pol|contra|client|apolice)",
            @"^(case|record|row|obs|serial|chassis) ?(id|num(ber)?|no|nr)$"
        );

    /// <summary>Such as <c>VehicleNo</c>, which may run 1, 2, 3 within each policy.</summary>
    public static Regex VehicleId { get; } =
        Of("^(vehicle|vehicule|veh|car|fahrzeug|risk|item|unit) ?(id|no|nr|num(ber)?|seq)$");

    /// <summary>Such as <c>LicNb</c>, which is an id only if few rows share a value.</summary>
    public static Regex Numbered { get; } = Of(@"\b(nb|no|nr|num|number|nummer|numero|ref)\b");

    public static Regex RowNumber { get; } = Of(@"^(x|v 1|index|row ?names?|row|obs|unnamed 0|index level 0|n)$");

    public static Regex ClaimId { get; } =
        Of(
            "^(claim|clm|sinistre|sinistro|siniestro|schaden|schade|skade|dossier|case) "
                + "?(id|num(ber|mer|ero)?|no|nr|ref(erence)?|key)$",
            $"^{Numbering} ?(de |di |du )?(claim|sinistre|sinistro|siniestro|schaden|dossier)$",
            "^(claim|sinistre|sinistro|siniestro|schaden|dossier)$"
        );

    public static Regex AccidentId { get; } =
        Of($"^(accident|event|evenement|ereignis|occurrence) ?{Numbering}?$", "^id ?(accident|event)");

    public static Regex Count { get; } =
        Of(
            @"count|\bcnt\b|\bn(b|br|bre|um|o|r)?\b|^n(b|um)?(claim|clm|sin)|number|nombre|numero|anzahl|antal|^ant|aantal|liczba|qtd|freq"
        );

    public static Regex Amount { get; } =
        Of(
            @"amount|\bamt|cost|cst|\bloss(es)?\b|paid|payment|incur|\bincd\b|ultimate|\bult\b|indemn|severity|claim (size|value)|agg claim",
            @"montant|\bmnt\b|\bcout|charge|reglement|kost|aufwand|betrag|zahlung|schadenhoe?he|importe?o?\b|\bmonto|custo\b|pagad?t?o",
            "bedrag|schadelast|belopp|erstatning|kwota|reserv|provision|ruckstell|rueckstell|outstanding|riserva"
        );

    public static Regex WholeCost { get; } =
        Of(@"incur|\bincd\b|ultimate|\bult\b|\btot(al)?e?\b|charge|aufwand|gesamt|schadelast");

    public static Regex Paid { get; } = Of(@"paid|payment|regle|\bpaye|zahl(ung|t)|pagad?t?o|\bpagos?\b|betaald|betal");

    public static Regex Reserve { get; } =
        Of(@"reserv|outstanding|provision|rue?ckstell|riserva|\bos\b|\bsap\b|pendiente|\bbulk|\bibnr");

    public static Regex Recovery { get; } = Of("recover|recours|regress|salvage|subrog|recobro|recuper");

    /// <summary>Sums of money that are no claim's cost.</summary>
    public static Regex OtherMoney { get; } =
        Of(
            @"insured|sum ins|deduc|\bded\b|franchi|excess|selbstbe|limit|plafond|\bnew\b|price|prix|preis|\btax|commission|income|loan"
        );

    public static Regex Deductible { get; } =
        Of(@"deduc|\bded\b|franchi|franquic|excess|selbstbe|eigen risico|sjalvrisk");

    public static Regex Limit { get; } =
        Of(@"limit|plafond|deckungssumme|massimale|sum ins|insured (value|sum|amount)");

    /// <summary>A cost before or after a term of the cover, such as <c>LossNetOfDeductible</c>.</summary>
    public static Regex NetOf { get; } =
        Of(@"\b(net|gross|after|before|less|hors|apres|nach)\b.*(deduc|franchi|excess|selbstbe|limit)");

    public static Regex Average { get; } =
        Of(
            @"average|\bave?g?\b|\bmean\b|moyen|durchschn|mittl|\bmedi[ao]\b|promedio|gemidd|medel|severity|\bsev\b|per claim"
        );

    public static Regex Ratio { get; } = Of(@"ratio\b|\brate\b|quote\b|taux");

    /// <summary>Of the time before the row's cover.</summary>
    public static Regex Past { get; } =
        Of(
            @"prior|prev|\bpast\b|hist|\blast\b|\bold|\blag|anteced|anterior|preced|\bvor(jahr|schad|schaed)|tidigare",
            @"(claims?|clm)( freq| amt| count)? (5|10|\d+ y(ea)?r?s?)$"
        );

    /// <summary>A bonus for years without claims, which is known before the cover starts.</summary>
    public static Regex ClaimFree { get; } =
        Of(@"free|frei|vrij|\bfri|bonus|\bno ?claims? (bonus|disc|year)|years? no ?claim|\bnc[db]\b|sans sin");

    public static Regex Exposure { get; } =
        Of(
            @"\bexpo(?!rt|n)|^exp( weights?)?$|^expp|esposiz|ekspo|jahreseinheit|^je$|earned (years|days|months|car)",
            @"(policy|vehicle|car|risk|insured) years$|\b(years|days|months|time) (on|at) risk|annees? (police|risque|assurance)|polisjaren|riskar"
        );

    public static Regex MaybeExposure { get; } =
        Of(
            @"dura[tcz]|duree|dauer|duur|^insured$|holders|^(n |nb |number of )?(policies|vehicles|risks)$|weights?$|poids|gewicht",
            @"\b(years|days|months|jours|mois|tage|monate|dias|meses|giorni|mesi|dagen|dagar)\b|fraction|\boffset|vigencia"
        );

    /// <summary>
    /// How long the customer, the policy or the licence has lasted, which is no time on risk in the row.
    /// </summary>
    public static Regex Tenure { get; } =
        Of(
            @"tenure|senior|ancien|antigu|anzian|loyal|since|\bage\b|\bwith\b|customer|client|kunde|\bheld\b|experience|driving"
        );

    public static Regex Earned { get; } = Of("earned|acquis|verdient|devengad|competenza");

    public static Regex Days { get; } = Of(@"days|jours|tage\b|\bdias|giorni|dagen|dagar");

    public static Regex Months { get; } = Of(@"months|\bmois|monate|meses|\bmesi|maanden|manader");

    public static Regex Premium { get; } =
        Of(@"\bprem(?!ier|ise)|premium|premie\b|\bprimes?\b|\bprimas?\b|prae?mie|beitrag|cotis|skladk|\b[gn][we]p\b");

    public static Regex Period { get; } =
        Of(
            @"year|\byr\b|period|annee|exercice|jahr|\banno\b|\bano\b|\banio\b|ejercicio|esercizio|jaar|^ar$|\brok\b|\b(fy|uw ?y|ay)\b"
        );

    /// <summary>A name that can only mean the period of experience, even over numbers such as 1, 2 and 3.</summary>
    public static Regex BarePeriod { get; } =
        Of(
            "^((cal|calendar|acc|accident|loss|claim|occurrence|exp|exposure|obs|observation|uw|underwriting|id) ?)?"
                + "(year|yr|period|periode|annee|exercice|jahr|anno|ano|jaar)( (no|nr|num|number|id|index))?$"
        );

    public static Regex PartOfYear { get; } =
        Of(@"quarter|\bqtr|trimest|quartal|kwartaal|month|\bmois\b|monat|\bmes\b|\bmese\b|maand");

    /// <summary>A year or a date in the life of the driver or the vehicle, and not of the cover.</summary>
    public static Regex LifeEvent { get; } =
        Of(
            @"birth|\bdob\b|\byob\b|naiss|geburt|geboort|nacim|nasci|fodel|urodz|licen|permis|fue?hrerschein|patente|carnet|rijbew",
            @"built|build|manuf|model|\bbau|bouw|regist|matric|circul|zulass|fabric|constru|purchas",
            Vehicles
        );

    public static Regex Date { get; } = Of(@"\bdate?\b|datum|\bdt\b|fecha|\bdata\b|\bdob\b|tag$");

    public static Regex Start { get; } =
        Of(@"start|\bfrom\b|incep|effect|\bbeg|debut|effet|beginn|\bvon\b|inicio|inizio|efecto|decorrenza|ingang");

    public static Regex End { get; } =
        Of(@"\bend|\bto\b|until|expir|\bfi[nm]e?\b|echeance|ende\b|ablauf|\bbis\b|vencim|scadenza|\beind|\bslut");

    public static Regex LossDate { get; } = Of(@"occur|surven|\bacc\b|incident|\bdol\b|ocurr|accadim|ereignis", Claims);

    /// <summary>Of what follows a loss: its report, payment or settlement.</summary>
    public static Regex AfterLoss { get; } =
        Of(
            @"report|notif|declar|meld|denunc|clos|clot|\bpa(y|id|ie)|\bpag|zahl|settl|regle|\bfin|valuation|transact|\btra?ns?\b|\btxn?\b|book|buchung|\bdev|\bas (at|of)\b|snapshot"
        );

    public static Regex Report { get; } = Of(@"report|notif|declar|meld|denunc|\baviso|\bfnol|\bopen");

    /// <summary>The time at which a row of a ledger was booked.</summary>
    public static Regex Transaction { get; } =
        Of(
            @"\bpa(y|id|ie)|\bpag|zahl|regle|transact|\btra?ns?\b|\btxn?\b|book|buchung|\bpost|movement|compta|valuation|\bas (at|of)\b|snapshot|calendar"
        );

    /// <summary>A time at which a row restates its claim.</summary>
    public static Regex Snapshot { get; } = Of(@"valuation|evaluation|\bas (at|of)\b|snapshot|stichtag|arrete");

    public static Regex Peril { get; } =
        Of(
            @"peril|guarant|garan[tz]|cover|cobertura|deckung|dekking|sparte|schadenart|head of|(claim|loss) (type|kind|cause)|type (of |de )?(claim|loss|sinistre)|nature"
        );

    /// <summary>Read in a column's cells, and not in its name.</summary>
    public static Regex PerilLevel { get; } =
        Of(
            @"windscreen|windshield|glass|theft|fire|liabil|third party|\btpl|\b(bi|pd|od|rc)\b|bodily|injury|damage|collision|hail|storm|comprehensive",
            @"bris|glace|\bvol\b|incendi|corporel|materi[ae]l|dommage|haftpflicht|kasko|casco|\bglas|diebstahl|\bbrand|\brobo|lunas|furto|cristall"
        );

    public static Regex Volume { get; } = Of("weight|volume|poids|gewicht|size");

    /// <summary>The time since a claim arose.</summary>
    public static Regex Development { get; } = Of(@"\bdev|\bage\b|\blag\b|delay|abwick|maturit");

    /// <summary>The period in which a triangle's claims arose.</summary>
    public static Regex Origin { get; } =
        Of(
            @"origin|accident|\bacc\b|\b(ay|uw ?y|uy)\b|underwriting|occur|surven|anfall|ereignis|cohort|(loss|policy|schaden|skade) ?(year|jahr|ar|period|quarter)"
        );

    /// <summary>A time, or a time since the origin, at which a triangle's claims are valued.</summary>
    public static Regex Valuation { get; } =
        Of(
            @"\bdev|\blag\b|abwick|deroul|valuation|evaluation|\bas (at|of)\b|(calendar|payment|transaction) ?(year|period|quarter|month)"
        );

    public static Regex Cumulative { get; } = Of(@"\bcum|kumul|acumul|to date");

    public static Regex Incremental { get; } = Of(@"\bincr|inkrement|movement|change|non cum");

    public static Regex Latitude { get; } = Of(@"\blat\b|latitud|breite|breedte");

    public static Regex Longitude { get; } = Of(@"\b(lon|lng|long)\b|longitud|\blae?nge|lengte");

    /// <summary>Numbers that name things, and have no order.</summary>
    public static Regex Code { get; } =
        Of(
            @"code|\bcd\b|codigo|codice|\bzip|\bplz\b|postleit|postal|postnr|\bpc\b|\bcap\b|insee|\bzon[ea]?\b|region|area|distri|provin|county|\bstate\b",
            @"depart|\bdept|commune|gemeinde|munici|\bcity|territor|canton|\bmake\b|brand|marque|marke|marca|model$|occupation|\bjob|agen(t|cy|ce)|broker|channel|type|colou?r"
        );

    /// <summary>Numbers that measure or rank something, however few their values.</summary>
    public static Regex Quantity { get; } =
        Of(
            @"\bage|alter\b|\bedad|\beta\b|idade|leeftijd|\balder|power|puiss|leistung|poten|\bkw\b|\bhp\b|value|valeur|wert|valor",
            @"bonus|malus|\bbm\b|\bnc[db]\b|\bkm\b|kilomet|mileage|densi|weight|years|senior|ancien|tenure|seats|doors"
        );

    /// <summary>What became of the policy, which is not known when it is priced.</summary>
    public static Regex Fate { get; } =
        Of(@"\blapse|cancel|resili|storno|churn|anulad|annul|^(policy |contract )?(status|statut)$|terminat|renewed");

    /// <summary>The leavings of an earlier analysis.</summary>
    public static Regex Analysis { get; } =
        Of(@"\b(fold|split|train(ing)?$|test$|holdout|random|rand|sample|pred|predict(ed|ion)|fitted|residual)\b");

    public static Regex Sex { get; } =
        Of(@"gender|\bsex[eo]?\b|\b(fe)?male\b|geschlecht|\bsesso|genero|geslacht|^kon$");

    /// <summary>A name as lower-case words without accents.</summary>
    public static string WordsOf(string name)
    {
        string spaced = WordBoundary().Replace(Level.Of(name), " ").Trim().ToLowerInvariant();
        return string.Concat(
            spaced.Select(letter => Accented.IndexOf(letter) is >= 0 and var at ? Unaccented[at] : letter)
        );
    }

    private static Regex Of(params string[] alternatives) => new(string.Join('|', alternatives));

    [GeneratedRegex(
        @"(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})(?<!^I)|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})|[\W_]+"
    )]
    private static partial Regex WordBoundary();
}
