"""The English words that the sentence splitter knows, in lower case and without a last stop."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Something always follows these.
LEADING = _words(
    """
    mr mrs ms messrs mme mlle dr drs prof rev hon gov sen gen col lt sgt capt cmdr adm maj cpl pvt
    supt e.g i.e eg ie cf viz vs approx incl c.f p.s
    """
)

# These may end a sentence, but mostly do not.
ABBREVIATIONS = _words(
    """
    al etc inc corp co ltd bros jr sr st mt ft ave blvd rd dept univ assn natl inst govt esp resp
    jan feb apr aug sep sept oct nov dec tues thurs fri calif fla conn mich ariz colo tenn minn
    fig figs eq eqs eqn ref refs vol vols ch chap pp eds ca sp spp subsp var ibid suppl tel ext
    ph.d nos misc est lb lbs oz sq
    """
)

# These are abbreviations only before a number, or when they have a capital and a name follows.
BEFORE_NUMBERS = _words("no art sec sect tab cat op para ed mar jun jul max min ex pt")
BEFORE_NAMES = _words("rep pres fr")

# With a capital, these show that a sentence has begun: they are not names.
OPENERS = _words(
    """
    a after again all also although an and another any are as at because before both but by can
    despite did do does during each even every finally first for from further furthermore given had
    has have he hence her here his how however i if in indeed instead is it its later let many
    meanwhile moreover most my neither nevertheless next no nobody none not note now of on once one
    only or other our please several she similarly since so some still such that the their then
    there therefore these they this those though thus to today two under unlike until using was we
    were what when where whereas whether which while who why with yes yet you your
    """
)

# A line that ends in one of these goes on in the next.
UNFINISHED = _words(
    """
    a an the and or but nor of in on at to for from by with without into onto about as than that
    between among through under via is are was were be been has have had my your his our their its
    , ; - – — -- ( [ / & “ ‘ ， 、 ； （ 「 『
    """
)

# After a quotation that ends in "?" or "!", these carry the sentence on.
SPEECH_VERBS = _words(
    """
    said says asked asks cried shouted yelled replied answered whispered exclaimed called demanded
    screamed added wondered thought muttered snapped
    """
)
